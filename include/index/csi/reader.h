/*
 * reader.h
 *	  The header and posting sets of one csi segment.
 */
#ifndef SIEVE_INDEX_CSI_READER_H
#define SIEVE_INDEX_CSI_READER_H

#include "index/csi/anchors.h"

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

/* Where a set lies in the postings. Its length tells how common its key is. */
extern Span reader_set_span(Reader *reader, uint32 number);

/* Adds a set's chunks to a bitmap. */
extern void reader_decode_set(Reader *reader, Span span, uint64 *bitmap);

/* The chunks that have a trait; NULL if there are none. */
extern const uint64 *reader_trait_set(Reader *reader, Trait trait);

#endif
