/*
 * overlap.h
 *	  How many trigrams each row shares with a query, and what that says of their likeness.
 *
 * similarity() follows from that count and the two sizes. The word measures look for the best
 * stretch of the row, so for them the share of the query's trigrams is only a bound.
 */
#ifndef SIEVE_INDEX_TRIGRAM_OVERLAP_H
#define SIEVE_INDEX_TRIGRAM_OVERLAP_H

#include "index/trigram/trigram.h"
#include "kernel/tally.h"

typedef struct LikenessQuery
{
	Likeness measure;
	Uint32Vector trigrams;
} LikenessQuery;

typedef struct Overlap
{
	const LikenessQuery *query;
	Segment *segment;
	VECTOR(PostingsPlace) lists; /* of the query's trigrams, shortest first */
	Tally tally;                 /* of the first so many */
	uint64 *bits;

	/* From overlap_find(). */
	Uint32Vector rows;
	Uint32Vector shared;
} Overlap;

extern LikenessQuery likeness_query(Relation index, const ScanKeyData *key);

extern Overlap overlap_open(const LikenessQuery *query, Segment *segment);

/*
 * Finds the rows that share a trigram and can be so alike, and perhaps others. It looks among some
 * rows, or all for NULL.
 */
extern void overlap_find(Overlap *overlap, double least, const uint64 *among);

static inline bool
likeness_is_exact(const LikenessQuery *query)
{
	return query->measure == LIKENESS_WHOLE;
}

/* For one of those, by its place among them. It is rounded as pg_trgm rounds it. */
extern float overlap_likeness(Overlap *overlap, size_t found);

#endif
