/*
 * contenders.h
 *	  The rows that may be among a search's best, and the bar that they have to beat.
 *
 * The bar is the k-th best score so far, as the counts alone give it. It is only a guess, but all
 * that it leaves out ranks no higher than the bar ends up.
 */
#ifndef SIEVE_INDEX_SIEVE_CONTENDERS_H
#define SIEVE_INDEX_SIEVE_CONTENDERS_H

#include "am/format.h"
#include "index/sieve/search_row.h"
#include "index/sieve/span.h"

/* Covers the rounding of sums that are not made in the rank's own order. */
#define MARGIN 1.001F

typedef struct Bar
{
	float height;  /* 0 until there are enough scores */
	int places;    /* 0 if there never are */
	float *scores; /* a heap, lowest first */
} Bar;

typedef struct Contender
{
	float rank; /* or a bound on it */
	uint32 row;
	size_t first_posting;
	uint32 postings;
	bool is_exact;
} Contender;

typedef struct Contenders
{
	VECTOR(Contender) rows;
	RowPostingVector postings; /* of those that are not exact */
	Bar *bar;
	size_t unrefined; /* in this pass */
	Wanted wanted;
	SearchRow *row;

	/* Working space, with an element for each group. */
	struct GroupCounts *counts;
	GroupScore *scores;
	uint16 *present;
} Contenders;

extern void bar_init(Bar *bar, int places);

/* What a sum has to be above for the rank that it bounds to beat the bar. */
static inline float
bar_threshold(const Bar *bar)
{
	return (bar->height - LEAST_RELEVANCE) / MARGIN - (bar->height == 0);
}

extern void contenders_init(Contenders *contenders, SearchLists *lists);

/* Takes rows that have all their hits, as offsets in the span. It may change their order. */
extern void contenders_consider(Contenders *contenders, const Span *span, uint32 *rows,
                                size_t count);

/* Makes the rank exact. That is 0 if the row does not match. */
extern void contenders_refine(Contenders *contenders, Contender *contender);

#endif
