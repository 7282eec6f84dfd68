/*
 * postings.c
 *	  Encodes and decodes blocks of postings and their skip data.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "index/sieve/postings.h"
#include "kernel/pfor.h"

#define CONTENT_MASK (1U << FIELD_CONTENT)
#define MAX_HEAD_BYTES(size) (3 * PFOR_MAX_BYTES(size) + (size))
#define MAX_GRADE make_grade(FIELD_TITLE, GRADE_LEVELS - 1)

void
postings_writer_init(PostingsWriter *postings, Writer *writer)
{
	memset(postings, 0, sizeof(PostingsWriter));
	postings->writer = writer;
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

/* Encodes all of the block but its positions, and notes its skip data. Returns the length. */
static size_t
encode_block(PostingsWriter *postings, uint8 *head)
{
	PostingBlock *block = &postings->block;
	uint32 last_step = block->rows[block->size - 1] - postings->next_row;
	Grade best = 0;
	uint8 *end;
	uint8 *skip;

	for (int i = 0; i < block->size; i++)
	{
		uint32 row = block->rows[i];

		best = Max(best, block_grade(block, i));
		block->rows[i] -= postings->next_row;
		block->counts[i]--;
		block->fields[i] ^= CONTENT_MASK;
		postings->next_row = row + 1;
	}
	end = pfor_encode(block->rows, block->size, head);
	end = pfor_encode(block->counts, block->size, end);
	end = pfor_encode(block->fields, block->size, end);
	memcpy(end, block->levels, block->size);
	end += block->size;

	skip = vector_reserve(&postings->skips, postings->skips.count + 3 * VARINT_MAX_BYTES) +
	       postings->skips.count;
	skip = varint_put(skip, last_step);
	skip = varint_put(skip, end - head + postings->positions.count);
	postings->skips.count = varint_put(skip, best) - postings->skips.items;
	return end - head;
}

static void
write_block(PostingsWriter *postings, const uint8 *head, size_t length)
{
	writer_append(postings->writer, head, length);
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
		uint8 head[MAX_HEAD_BYTES(POSTINGS_PER_BLOCK) + PFOR_PADDING];

		write_block(postings, head, encode_block(postings, head));
	}
	block->rows[block->size] = posting.row;
	block->counts[block->size] = posting.count;
	block->fields[block->size] = posting.fields;
	block->levels[block->size++] = posting.level;
	bytes_append(&postings->positions, posting.positions.bytes, posting.positions.length);
	postings->rows++;
}

uint32
postings_end_word(PostingsWriter *postings, uint32 *rows)
{
	uint8 head[MAX_HEAD_BYTES(POSTINGS_PER_BLOCK) + PFOR_PADDING];
	uint8 count[VARINT_MAX_BYTES];
	uint32 offset = writer_offset(postings);
	size_t length = encode_block(postings, head);

	writer_append(postings->writer, count, varint_put(count, postings->rows) - count);
	if (postings->rows > POSTINGS_PER_BLOCK)
		writer_append(postings->writer, postings->skips.items, postings->skips.count);
	writer_offset(postings);
	write_block(postings, head, length);
	*rows = postings->rows;
	postings->skips.count = 0;
	postings->next_row = postings->rows = 0;
	return offset;
}

uint32
postings_read_skips(Segment *segment, uint32 offset, SkipVector *skips)
{
	Stream *stream = &segment->streams[SIEVE_POSTINGS];
	uint64 at = offset;
	uint64 rows = stream_varint(stream, &at);
	uint64 next_row = 0;
	uint64 before = 0;

	segment_require(segment, rows > 0 && rows <= segment->rows,
	                "a word has an impossible number of rows");
	skips->count = (rows + POSTINGS_PER_BLOCK - 1) / POSTINGS_PER_BLOCK;
	vector_reserve(skips, skips->count);
	skips->items[0] = (Skip){.last_row = segment->rows - 1, .best = MAX_GRADE};
	for (size_t i = 0; i < skips->count && skips->count > 1; i++)
	{
		uint64 last_row = next_row + (uint32) stream_varint(stream, &at);
		uint64 length = stream_varint(stream, &at);
		uint64 best = stream_varint(stream, &at);

		segment_require(segment, last_row < segment->rows && best <= MAX_GRADE,
		                "a word's skip data is invalid");
		skips->items[i] = (Skip){(uint32) next_row, (uint32) last_row, (uint32) before,
		                         (Grade) best, POSTINGS_PER_BLOCK};
		next_row = last_row + 1;
		before += length;
	}

	/* The last block follows, and the others end where the word's offset points. */
	for (size_t i = 0; i + 1 < skips->count; i++)
		skips->items[i].offset += offset - vector_last(skips)->offset;
	vector_last(skips)->offset = (uint32) at;
	vector_last(skips)->size = (uint8) ((rows - 1) % POSTINGS_PER_BLOCK + 1);
	return (uint32) rows;
}

void
postings_read_block(Segment *segment, Skip skip, PostingBlock *block)
{
	Stream *stream = &segment->streams[SIEVE_POSTINGS];
	int size = skip.size;
	Slice head =
		stream_slice(stream, skip.offset, Min(MAX_HEAD_BYTES(size), stream->length - skip.offset));
	const uint8 *end = (const uint8 *) head.bytes + head.length;
	const uint8 *at = pfor_decode((const uint8 *) head.bytes, end, size, block->rows);
	uint64 next_row = skip.first_row;
	bool sound = true;

	at = at != NULL ? pfor_decode(at, end, size, block->counts) : NULL;
	at = at != NULL ? pfor_decode(at, end, size, block->fields) : NULL;
	segment_require(segment, at != NULL && end - at >= size, "a block of postings is invalid");
	memcpy(block->levels, at, size);
	block->size = size;
	block->positions = skip.offset + ((const char *) at + size - head.bytes);
	for (int i = 0; i < size; i++)
	{
		next_row += (uint64) block->rows[i] + 1;
		block->rows[i] = (uint32) (next_row - 1);
		block->counts[i]++;
		block->fields[i] ^= CONTENT_MASK;
		sound &= block->fields[i] - 1 < ALL_FIELDS;
	}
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
