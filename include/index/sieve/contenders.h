/*
 * contenders.h
 *	  One pass over a segment, for the rows that may be among a search's best.
 *
 * The pass keeps a bar: the k-th best score so far, as the counts alone give it. Whatever cannot
 * beat the bar is passed over, by MaxScore on spans of rows and by each block's impacts. The bar is
 * only a guess, but all that it leaves out ranks no higher than the bar ends up.
 */
#ifndef SIEVE_INDEX_SIEVE_CONTENDERS_H
#define SIEVE_INDEX_SIEVE_CONTENDERS_H

#include "lib/binaryheap.h"

#include "am/format.h"
#include "index/sieve/group_lists.h"

typedef struct Contender
{
	float bound;
	uint32 row;
} Contender;

typedef VECTOR(Contender) ContenderVector;

typedef struct Bar
{
	float height;     /* 0 until there are enough scores */
	binaryheap *best; /* those so far */
} Bar;

/* What the segments of one scan share. */
typedef struct RelevancePlan
{
	const QueryPlan *plan;
	const Relevance *relevance;
	float factors[FIELD_COUNT][UINT8_MAX + 1];
	bool has_factors[FIELD_COUNT];
	struct Span *span; /* working space */
} RelevancePlan;

extern void bar_init(Bar *bar, int scores);
extern RelevancePlan *relevance_plan_create(const QueryPlan *plan);

/* Appends the contenders among the wanted rows. */
extern void contenders_find(RelevancePlan *plan, const Vocabulary *vocabulary, GroupLists *groups,
                            Wanted wanted, Bar *bar, ContenderVector *contenders);

#endif
