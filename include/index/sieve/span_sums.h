/*
 * span_sums.h
 *	  The state of a pass for contenders, and the rough scores of one span of rows.
 */
#ifndef SIEVE_INDEX_SIEVE_SPAN_SUMS_H
#define SIEVE_INDEX_SIEVE_SPAN_SUMS_H

#include "index/sieve/contenders.h"

#define SPAN_ROWS 8192

/* Covers the rounding of sums that are not made in the rank's own order. */
#define MARGIN 1.001F

/* At least what some groups score in a row, and at most what the best of them does. */
typedef struct Partial
{
	float sum;
	float best;
} Partial;

typedef struct Span
{
	uint32 from; /* a multiple of 64 */
	uint32 to;
	uint64 touched[SPAN_ROWS / 64];
	Partial partials[SPAN_ROWS];
	uint8 sizes[FIELD_COUNT][SPAN_ROWS];
} Span;

typedef struct Member
{
	GroupLists *group;
	float whole_bound;   /* in the segment */
	float bounds_before; /* the sum for the groups before it that are not added */
	bool is_added;       /* its postings are read through, and not looked up for each row */
	bool is_minor;       /* in this span, the minor groups together cannot make a contender */
} Member;

typedef struct Pass
{
	RelevancePlan *plan;
	const Vocabulary *vocabulary;
	const uint64 *wanted; /* or NULL */
	Wanted test;
	Bar *bar;
	ContenderVector *contenders;
	Span *span;
	Scales scales;
	GroupLists *groups;
	Member *members; /* those that only rank, and then the weakest first */
	uint32 count;
	GroupScore *scores;
	float nearness;

	/* For the span. */
	Partial all;
	float minor_sum;
	float title_bonus;
} Pass;

static inline Partial
partial_with(Partial partial, float score)
{
	return (Partial){partial.sum + score, Max(partial.best, score)};
}

/* See relevance_total() for what nearness can add. */
static inline bool
may_contend(const Pass *pass, Partial partial, float title_bonus)
{
	return (partial.sum + pass->nearness * (partial.sum - partial.best) + title_bonus) * MARGIN +
	           LEAST_RELEVANCE >
	       pass->bar->height;
}

static inline uint8
size_of_row(const Pass *pass, int field, uint32 within)
{
	return pass->vocabulary->header.totals.rows[field] > 0 ? pass->span->sizes[field][within] : 0;
}

extern void span_read_sizes(Pass *pass);

/* Adds the major groups, or the minor ones that are to be added. Those matter only in the others'
 * rows. */
extern void span_add_groups(Pass *pass, bool minor);

#endif
