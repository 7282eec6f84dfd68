/*
 * stored_text.h
 *	  The streams in which a segment holds its rows' text, for the formats that do.
 */
#ifndef SIEVE_AM_STORED_TEXT_H
#define SIEVE_AM_STORED_TEXT_H

#include "store/spool.h"

enum
{
	/* UTF-8: a zero byte before each row and after the last, so a row's ends are bytes too. */
	TEXTS_BYTES = 1,
	TEXTS_ROW_STARTS,       /* uint32: where each of those zero bytes is */
	TEXTS_CHUNK_ROWS,       /* uint32: the row of each chunk's first byte */
	TEXTS_CHUNK_CHARACTERS, /* uint32: the characters that start before each chunk, and in all */
	TEXTS_END
};

#define TEXTS_STREAM_NAMES \
	[TEXTS_BYTES] = "text", [TEXTS_ROW_STARTS] = "row_starts", [TEXTS_CHUNK_ROWS] = "chunk_rows", \
	[TEXTS_CHUNK_CHARACTERS] = "chunk_characters"

/* A quarter of what an 8 kB page holds. */
#define CHUNK_BYTES 2038

static inline uint32
chunks_for(uint64 text_bytes)
{
	return (uint32) ((text_bytes + CHUNK_BYTES - 1) / CHUNK_BYTES);
}

typedef struct TextsWriter
{
	Writer *writer;
	Spool *lists; /* by stream */
	uint32 rows;
	uint32 bytes;
	uint32 characters;
} TextsWriter;

/* The text has to be the segment's first stream. */
extern void texts_begin(TextsWriter *texts, Writer *writer, size_t memory);
extern void texts_add(TextsWriter *texts, Slice text);

/* Writes the other streams, and opens the segment so far. */
extern Segment *texts_finish(TextsWriter *texts);

/* Offsets in a stream. */
typedef struct Span
{
	uint32 start;
	uint32 end;
} Span;

static inline uint32
texts_row_start(Segment *segment, uint32 row)
{
	return stream_uint32(&segment->streams[TEXTS_ROW_STARTS], row);
}

/* The zero byte before a row, and the row. */
static inline Span
texts_row_span(Segment *segment, uint32 row)
{
	Span span = {texts_row_start(segment, row), texts_row_start(segment, row + 1)};

	segment_require(segment,
	                span.start < span.end && span.end < segment->streams[TEXTS_BYTES].length,
	                "the rows' offsets are out of order");
	return span;
}

static inline Slice
texts_span(Segment *segment, Span span)
{
	return stream_slice(&segment->streams[TEXTS_BYTES], span.start + 1, span.end - span.start - 1);
}

static inline Slice
texts_row(Segment *segment, uint32 row)
{
	return texts_span(segment, texts_row_span(segment, row));
}

/* The row that holds an offset. It is quickest if near is that row or a little before it. */
extern uint32 texts_locate(Segment *segment, uint32 offset, uint32 near, Span *span);

/* The characters that start in a range. */
extern uint32 texts_count_characters(Segment *segment, uint32 start, uint32 end);

/* Verifies the streams, and gives each row's digest to the sink. */
extern void texts_check(Segment *segment, void (*sink)(void *state, uint32 row, uint64 digest),
                        void *state);
extern uint64 texts_digest(Relation index, const struct varlena *value);

#endif
