/*
 * postings_read.c
 *	  Decodes skip data, and blocks of postings in stages.
 */
#include "postgres.h"

#include "index/sieve/postings/postings.h"

void
postings_read_skips(Segment *segment, Postings postings, uint32 at_most, SkipVector *skips)
{
	uint32 blocks = (postings.rows - 1) / POSTINGS_PER_BLOCK + 1;
	uint32 next_row = 0;
	bool sound = true;
	Slice stored = {"", 0};

	segment_require(segment, postings.rows > 0 && postings.rows <= segment->rows,
	                "a word has an impossible number of rows");
	skips->count = Min(blocks, at_most);
	vector_reserve(skips, skips->count);
	if (blocks > 1)
		stored = stream_slice(&segment->streams[SIEVE_POSTINGS], postings.offset,
		                      skips->count * sizeof(StoredSkip));
	skips->items[0] =
		(Skip){.last_row = segment->rows - 1, .offset = postings.offset, .bounds = PG_UINT32_MAX};
	for (size_t i = 0; i < stored.length / sizeof(StoredSkip); i++)
	{
		StoredSkip skip;

		memcpy(&skip, stored.bytes + i * sizeof(skip), sizeof(skip));
		sound &= skip.last_row >= next_row && skip.last_row < segment->rows;
		skips->items[i] =
			(Skip){next_row, skip.last_row, skip.offset, skip.bounds, POSTINGS_PER_BLOCK};
		next_row = skip.last_row + 1;
	}
	segment_require(segment, sound, "a word's skip data is invalid");
	if (skips->count == blocks)
		vector_last(skips)->size = (postings.rows - 1) % POSTINGS_PER_BLOCK + 1;
}

static inline const uint8 *
decode_or_skip(Slice bytes, int count, uint32 added, uint32 *values)
{
	const uint8 *start = (const uint8 *) bytes.bytes;

	return values != NULL ? pfor_decode(start, start + bytes.length, count, added, values)
	                      : pfor_skip(start, start + bytes.length, count);
}

/* Returns the offset after it. With no values it is passed over. */
static uint64
read_array(Segment *segment, uint64 offset, int count, uint32 added, uint32 *values)
{
	Stream *stream = &segment->streams[SIEVE_POSTINGS];
	Slice bytes = stream_window(stream, offset);
	const uint8 *end = decode_or_skip(bytes, count, added, values);

	if (unlikely(end == NULL))
	{
		/* It may go on on the next page. */
		bytes = stream_slice(stream, offset, Min(PFOR_MAX_BYTES(count), stream->length - offset));
		end = decode_or_skip(bytes, count, added, values);
		segment_require(segment, end != NULL, "a block of postings is invalid");
	}
	return offset + ((const char *) end - bytes.bytes);
}

static inline void
start_block(PostingBlock *block, Segment *segment, uint32 offset, int size, uint32 *rows)
{
	block->size = 0;
	block->unread = read_array(segment, offset, size, 0, rows);
	block->segment = segment;
	block->size = size;
	block->stage = BLOCK_OPENED;
	block->offset = offset;
}

void
block_open(PostingBlock *block, Segment *segment, const Skip *skip)
{
	start_block(block, segment, skip->offset, (int) skip->size, block->rows);
	segment_require(
		segment, pfor_close_gaps(block->rows, block->size, skip->first_row) - 1 <= skip->last_row,
		"a posting is out of range");
}

void
block_open_without_rows(PostingBlock *block, Segment *segment, uint32 offset, int size)
{
	if (block->size != size || block->offset != offset)
		start_block(block, segment, offset, size, NULL);
}

/* Given a constant size, the compiler vectorizes it. */
static pg_attribute_always_inline bool
spreads_are_possible(const uint32 *spreads, int size)
{
	uint32 faults = 0;

	for (int i = 0; i < size; i++)
		faults |= spreads[i] / SPREAD_LIMIT | (spreads[i] == 1);
	return faults == 0;
}

static void
read_counts(PostingBlock *block)
{
	Segment *segment = block->segment;

	block->unread = read_array(segment, block->unread, block->size, 1, block->counts);
	if (segment_has_spreads(segment))
	{
		block->unread = read_array(segment, block->unread, block->size, 0, block->spreads);
		segment_require(segment,
		                block->size == POSTINGS_PER_BLOCK
		                    ? spreads_are_possible(block->spreads, POSTINGS_PER_BLOCK)
		                    : spreads_are_possible(block->spreads, block->size),
		                "a posting's fields are invalid");
	}
	else
		memset(block->spreads, 0, block->size * sizeof(uint32));
	if (postings_have_sizes(segment))
		block->unread = read_array(segment, block->unread, block->size, 0, block->sizes);
}

void
block_advance(PostingBlock *block, BlockStage stage)
{
	if (block->stage == BLOCK_OPENED)
		read_counts(block);
	if (stage == BLOCK_HAS_FIRSTS)
	{
		block->unread = read_array(block->segment, block->unread, block->size, 0, block->firsts);
		block->gap_cursor = (GapCursor){.offset = block->unread};
	}
	block->stage = stage;
}

static inline uint64
count_gaps(const PostingBlock *block, int from, int to)
{
	uint64 counts = 0;

#pragma GCC unroll 8
	for (int i = from; i < to; i++)
		counts += block->counts[i];
	return counts - (to - from);
}

/* Leaves the cursor at that posting. */
static void
seek_gaps(PostingBlock *block, int index)
{
	GapCursor *cursor = &block->gap_cursor;

	if (cursor->total == 0)
		cursor->total = count_gaps(block, 0, block->size);
	if (index >= cursor->posting)
		cursor->before += count_gaps(block, cursor->posting, index);
	else
		cursor->before -= count_gaps(block, index, cursor->posting);
	cursor->posting = index;
}

static void
decode_gaps(PostingBlock *block, uint64 group)
{
	GapCursor *cursor = &block->gap_cursor;

	segment_require(block->segment, group * PFOR_MAX_COUNT < cursor->total,
	                "a posting's count is invalid");
	if (group < cursor->group)
	{
		cursor->group = 0;
		cursor->offset = block->unread;
	}
	for (; cursor->group < group; cursor->group++)
		cursor->offset = read_array(block->segment, cursor->offset, PFOR_MAX_COUNT, 0, NULL);
	read_array(block->segment, cursor->offset,
	           (int) Min(cursor->total - group * PFOR_MAX_COUNT, PFOR_MAX_COUNT), 0, block->gaps);
	cursor->is_decoded = true;
}

void
block_read_positions(PostingBlock *block, int index, uint32 row_length, Uint32Vector *positions)
{
	const GapCursor *cursor = &block->gap_cursor;
	uint64 position;
	uint32 count;

	block_require(block, BLOCK_HAS_FIRSTS);
	count = block->counts[index];
	segment_require(block->segment,
	                count - 1 < row_length &&
	                    count / PFOR_MAX_COUNT <= block->segment->streams[SIEVE_POSTINGS].length,
	                "a posting has too many positions");
	vector_reserve(positions, count);
	positions->count = count;
	position = positions->items[0] = block->firsts[index];
	if (count > 1)
		seek_gaps(block, index);
	for (uint64 i = 1, gap = cursor->before; i < count; i++, gap++)
	{
		if (!cursor->is_decoded || cursor->group != gap / PFOR_MAX_COUNT)
			decode_gaps(block, gap / PFOR_MAX_COUNT);
		position += (uint64) block->gaps[gap % PFOR_MAX_COUNT] + 1;
		positions->items[i] = (uint32) position;
	}
	segment_require(block->segment, position < row_length,
	                "a position lies past the end of its row");
}
