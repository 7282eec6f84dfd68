/*
 * postings.c
 *	  Encodes and decodes blocks of postings and their skip data.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "index/sieve/postings.h"
#include "kernel/pfor.h"

#define MAX_HEAD_BYTES(size) (3 * PFOR_MAX_BYTES(size) + (size))

void
postings_writer_init(PostingsWriter *postings, Writer *writer, const RowSizes *sizes)
{
	memset(postings, 0, sizeof(PostingsWriter));
	postings->writer = writer;
	postings->sizes = sizes;
	vector_init(&postings->positions);
	vector_init(&postings->skips);
}

static uint32
writer_offset(const PostingsWriter *postings)
{
	uint64 offset = writer_stream_length(postings->writer);

	if (offset > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many words to be indexed"));
	return (uint32) offset;
}

uint32
postings_block_bounds(const PostingBlock *block, const RowSizes *sizes)
{
	float most[FIELD_COUNT] = {0};
	uint32 bounds = 0;

	for (int i = 0; i < block->size; i++)
	{
		bounds = Max(bounds, block_grade(block, i));
		row_sizes_weigh(sizes, block->rows[i], block->counts[i], block->spreads[i], most);
	}
	for (int field = 0; field < FIELD_COUNT; field++)
		bounds |= impact_for(most[field]) << (GRADE_BITS + IMPACT_BITS * field);
	return bounds;
}

static void
add_skip(PostingsWriter *postings)
{
	const PostingBlock *block = &postings->block;

	*vector_add(&postings->skips) =
		(StoredSkip){block->rows[block->size - 1], writer_offset(postings),
	                 postings_block_bounds(block, postings->sizes)};
}

static void
write_block(PostingsWriter *postings)
{
	PostingBlock *block = &postings->block;
	uint8 head[MAX_HEAD_BYTES(POSTINGS_PER_BLOCK) + PFOR_PADDING];
	uint8 *end;

	for (int i = 0; i < block->size; i++)
	{
		uint32 row = block->rows[i];

		block->rows[i] -= postings->next_row;
		block->counts[i]--;
		postings->next_row = row + 1;
	}
	end = pfor_encode(block->rows, block->size, head);
	end = pfor_encode(block->counts, block->size, end);
	end = pfor_encode(block->spreads, block->size, end);
	memcpy(end, block->levels, block->size);
	writer_append(postings->writer, head, end + block->size - head);
	writer_append(postings->writer, postings->positions.items, postings->positions.count);
	postings->positions.count = 0;
	postings->block.size = 0;
}

void
postings_add(PostingsWriter *postings, Posting posting)
{
	PostingBlock *block = &postings->block;

	if (block->size == POSTINGS_PER_BLOCK)
	{
		add_skip(postings);
		write_block(postings);
	}
	block->rows[block->size] = posting.row;
	block->counts[block->size] = posting.count;
	block->spreads[block->size] = posting.spread;
	block->levels[block->size++] = posting.level;
	bytes_append(&postings->positions, posting.positions.bytes, posting.positions.length);
	postings->rows++;
}

uint32
postings_end_word(PostingsWriter *postings, uint32 *rows)
{
	uint8 count[VARINT_MAX_BYTES];
	uint32 offset = writer_offset(postings);

	writer_append(postings->writer, count, varint_put(count, postings->rows) - count);
	if (postings->rows > POSTINGS_PER_BLOCK)
	{
		add_skip(postings);
		vector_last(&postings->skips)->offset += postings->skips.count * sizeof(StoredSkip);
		writer_append(postings->writer, postings->skips.items,
		              postings->skips.count * sizeof(StoredSkip));
	}
	writer_offset(postings);
	write_block(postings);
	*rows = postings->rows;
	postings->skips.count = 0;
	postings->next_row = postings->rows = 0;
	return offset;
}

uint32
postings_count_rows(Segment *segment, uint32 offset)
{
	uint64 at = offset;

	return (uint32) stream_varint(&segment->streams[SIEVE_POSTINGS], &at);
}

uint32
postings_read_skips(Segment *segment, uint32 offset, SkipVector *skips)
{
	Stream *stream = &segment->streams[SIEVE_POSTINGS];
	uint64 at = offset;
	uint64 rows = stream_varint(stream, &at);
	uint32 next_row = 0;
	bool sound = true;
	Slice stored = {"", 0};

	segment_require(segment, rows > 0 && rows <= segment->rows,
	                "a word has an impossible number of rows");
	skips->count = (rows + POSTINGS_PER_BLOCK - 1) / POSTINGS_PER_BLOCK;
	vector_reserve(skips, skips->count);
	if (skips->count > 1)
		stored = stream_slice(stream, at, skips->count * sizeof(StoredSkip));
	skips->items[0] =
		(Skip){.last_row = segment->rows - 1, .offset = (uint32) at, .bounds = PG_UINT32_MAX};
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
	vector_last(skips)->size = (uint8) ((rows - 1) % POSTINGS_PER_BLOCK + 1);
	return (uint32) rows;
}

/* Returns whether the spreads are possible. Given a constant size, the compiler vectorizes it. */
static pg_attribute_always_inline bool
finish_counts(PostingBlock *block, int size)
{
	uint32 faults = 0;

	for (int i = 0; i < size; i++)
	{
		block->counts[i]++;
		faults |= block->spreads[i] / SPREAD_LIMIT | (block->spreads[i] == 1);
	}
	return faults == 0;
}

void
postings_read_block(Segment *segment, Skip skip, PostingBlock *block)
{
	Stream *stream = &segment->streams[SIEVE_POSTINGS];
	int size = (int) skip.size;
	Slice head =
		stream_slice(stream, skip.offset, Min(MAX_HEAD_BYTES(size), stream->length - skip.offset));
	const uint8 *end = (const uint8 *) head.bytes + head.length;
	const uint8 *at = pfor_decode((const uint8 *) head.bytes, end, size, block->rows);
	uint64 next_row = skip.first_row;
	bool sound;

	at = at != NULL ? pfor_decode(at, end, size, block->counts) : NULL;
	at = at != NULL ? pfor_decode(at, end, size, block->spreads) : NULL;
	segment_require(segment, at != NULL && end - at >= size, "a block of postings is invalid");
	memcpy(block->levels, at, size);
	block->size = size;
	block->positions = skip.offset + ((const char *) at + size - head.bytes);
	for (int i = 0; i < size; i++)
	{
		next_row += (uint64) block->rows[i] + 1;
		block->rows[i] = (uint32) (next_row - 1);
	}
	sound = size == POSTINGS_PER_BLOCK ? finish_counts(block, POSTINGS_PER_BLOCK)
	                                   : finish_counts(block, size);
	segment_require(segment, sound && next_row - 1 <= skip.last_row, "a posting is out of range");
}

uint64
postings_skip_positions(Segment *segment, uint64 offset, uint64 count)
{
	while (count > 0)
	{
		Slice window = stream_window(&segment->streams[SIEVE_POSTINGS], offset);
		size_t i = 0;

		/* A varint ends in its only byte with the top bit clear. */
		for (; i + 8 <= window.length && count > 8; i += 8)
			count -= ((~load_le64(window.bytes + i) >> 7 & EVERY_BYTE) * EVERY_BYTE) >> 56;
		for (; i < window.length && count > 0; i++)
			count -= !IS_HIGHBIT_SET(window.bytes[i]);
		offset += i;
	}
	return offset;
}

void
postings_read_positions(Segment *segment, uint64 *offset, uint32 count, uint32 row_length,
                        Uint32Vector *positions)
{
	Stream *stream = &segment->streams[SIEVE_POSTINGS];
	uint64 next = 0;

	segment_require(segment, count > 0 && count <= row_length && count <= stream->length,
	                "a posting has too many positions");
	vector_reserve(positions, count);
	for (positions->count = 0; positions->count < count; next++)
	{
		next += (uint32) stream_varint(stream, offset);
		positions->items[positions->count++] = (uint32) next;
	}
	segment_require(segment, next <= row_length, "a position lies past the end of its row");
}
