/*
 * reader.h
 *	  The rows and posting sets of one csi segment.
 */
#ifndef SIEVE_CSI_READER_H
#define SIEVE_CSI_READER_H

#include "csi/anchors.h"

/* Offsets in the text stream. */
typedef struct Span
{
	uint32 start;
	uint32 end;
} Span;

typedef struct Reader
{
	Segment *segment;
	Stream *text;
	CsiHeader header;
	uint32 chunks;
	size_t set_words; /* in a bitmap of chunks */

	/* For the probes of a search. */
	size_t set_budget; /* bytes left for their bitmaps */
	uint64 *trait_sets[TRAIT_COUNT];
	bool trait_is_read[TRAIT_COUNT];
	ChunkKeys *keys;
} Reader;

extern Reader *reader_open(Segment *segment);

static inline uint32
chunks_for(uint64 text_bytes)
{
	return (uint32) ((text_bytes + CSI_CHUNK_BYTES - 1) / CSI_CHUNK_BYTES);
}

static inline uint32
reader_row_start(Reader *reader, uint32 row)
{
	return stream_uint32(&reader->segment->streams[CSI_ROW_STARTS], row);
}

/* The zero byte before a row, and the row. */
static inline Span
reader_row_span(Reader *reader, uint32 row)
{
	Span span = {reader_row_start(reader, row), reader_row_start(reader, row + 1)};

	segment_require(reader->segment, span.start < span.end && span.end < reader->text->length,
	                "the rows' offsets are out of order");
	return span;
}

static inline Slice
reader_span_text(Reader *reader, Span span)
{
	return stream_slice(reader->text, span.start + 1, span.end - span.start - 1);
}

/* The row that holds an offset; not one before from_row. */
extern uint32 reader_locate(Reader *reader, uint32 offset, uint32 from_row, Span *span);

/* Where a set lies in the postings. Its length tells how common its key is. */
extern Span reader_set_span(Reader *reader, uint32 number);

/* Adds a set's chunks to a bitmap. */
extern void reader_decode_set(Reader *reader, Span span, uint64 *bitmap);

/* The chunks that have a trait; NULL if there are none. */
extern const uint64 *reader_trait_set(Reader *reader, Trait trait);

#endif
