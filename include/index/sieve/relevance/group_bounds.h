/*
 * group_bounds.h
 *	  What the long lists of each group can score in a range, by their skip data.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_GROUP_BOUNDS_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_GROUP_BOUNDS_H

#include "index/sieve/relevance/accumulator.h"

/* At least what some groups score in a row. */
typedef struct Partial
{
	float sum;
	float paired; /* of those that can gain by nearness */
	float best;   /* of those */
} Partial;

typedef enum Reading
{
	READ_ALL,
	READ_WHERE_HIT, /* every block, but only for rows that another group has */
	READ_FOR_CANDIDATES
} Reading;

/* A group that has long lists, or is required. */
typedef struct Member
{
	GroupLists *lists;
	const RelevanceGroup *group;
	uint16 number;
	float pairing;     /* the part of its score that can gain by nearness */
	bool only_follows; /* it finds no rows, and has far more postings than all that do */

	/* In the range. */
	float frequency;
	float bound;
	int lists_with_title;
	Reading reading;
} Member;

typedef struct GroupBounds
{
	const Accumulator *accumulator;
	float scales[FIELD_COUNT]; /* what one share of an impact is worth */
	Member *members;           /* weakest first */
	Member *end;
	const Member *lead; /* the rarest group that is required; or NULL */
	Partial all;
} GroupBounds;

/* Also sets the range's title_group. */
extern void group_bounds_init(GroupBounds *bounds, Accumulator *accumulator);

/* The rows have to ascend from one call to the next. */
extern void group_bounds_set(GroupBounds *bounds, uint32 from, uint32 to);

static inline Partial
partial_with(Partial partial, float score, float pairing)
{
	return (Partial){partial.sum + score, partial.paired + score * pairing,
	                 Max(partial.best, score * pairing)};
}

/* For the bounds of a Skip. */
static inline float
list_frequency(const GroupBounds *bounds, const LongList *list, uint32 stored)
{
	const RelevancePlan *plan = bounds->accumulator->plan;
	unsigned fields = plan->plan->roles[list->term].fields;
	float frequency = 0;

	for (int field = 0; field < FIELD_COUNT; field++)
		if ((stored & IMPACT_MASK(field)) && (fields & 1U << field))
			frequency += impact_value(bounds_impact(stored, field)) * bounds->scales[field];
	return frequency * list_weight(plan, list)->share;
}

static inline float
member_score(const GroupBounds *bounds, const Member *member, float frequency, bool has_title)
{
	return (member->group->weight + member->lists->echo_weight) * most_of_score(true, has_title) *
	           saturate(frequency) +
	       (has_title && member->number == bounds->accumulator->title_group
	            ? bounds->accumulator->plan->relevance->title_bonus
	            : 0);
}

#endif
