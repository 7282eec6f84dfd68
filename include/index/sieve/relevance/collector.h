/*
 * collector.h
 *	  The rows that may be among a search's best, and the threshold that they have to beat.
 *
 * The threshold is the k-th best score so far, as the counts alone give it. It is only a guess,
 * but all that it leaves out ranks no higher than the threshold ends up.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_COLLECTOR_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_COLLECTOR_H

#include "am/format.h"
#include "index/sieve/relevance/search_row.h"
#include "index/sieve/relevance/accumulator.h"

/* Covers the rounding of sums that are not made in the rank's own order. */
#define MARGIN 1.001F

typedef struct Threshold
{
	float score;   /* 0 until there are enough scores */
	int places;    /* 0 if there never are */
	float *scores; /* a heap, lowest first */
} Threshold;

typedef struct ScoredRow
{
	float rank; /* or a bound on it */
	uint32 row;
	size_t first_posting;
	uint32 postings;
	bool is_exact;
} ScoredRow;

typedef struct Collector
{
	VECTOR(ScoredRow) rows;
	RowPostingVector postings; /* of those that are not exact */
	Threshold *threshold;
	size_t unrefined; /* in this pass */
	Wanted wanted;
	SearchRow *row; /* NULL if the gauge has to stand in for it */
	Gauge gauge;

	/* Working space, with an element for each group. */
	struct GroupCounts *counts;
	GroupScore *scores;
	uint16 *present;
} Collector;

extern void threshold_init(Threshold *threshold, int places);

/* What a sum has to be above for the rank that it bounds to beat the threshold. */
static inline float
threshold_for_sums(const Threshold *threshold)
{
	return (threshold->score - LEAST_RELEVANCE) / MARGIN - (threshold->score == 0);
}

extern void collector_init(Collector *collector, SearchLists *lists);

/* Takes rows that have all their hits, as offsets in the range. It may change their order. */
extern void collector_consider(Collector *collector, const Accumulator *accumulator, uint32 *rows,
                               size_t count);

/* Makes the rank exact. That is 0 if the row does not match. */
extern void collector_refine(Collector *collector, ScoredRow *scored);

#endif
