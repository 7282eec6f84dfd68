/*
 * relevance_plan.h
 *	  What the segments of one scan by relevance share: the worth of each term's occurrences.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_RELEVANCE_PLAN_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_RELEVANCE_PLAN_H

#include "index/sieve/strict/bounds.h"

/* Of the occurrences that match a term at one tier. */
typedef struct TermWeight
{
	float share;

	/* The most that they can score, without the title and with it. */
	float weight;
	float weight_in_title;
	float nearness; /* the most that they can add to another word's, as a share of the lesser */
	float own_part; /* of that, which is not for an echo */
	uint16 group;
	bool is_typed;
	bool is_rough;     /* postings give only a bound on their number */
	bool is_unchecked; /* they are those of a phrase's leading word, whatever stands beside it */

	/* For one of a term that is ECHOED: that of the term itself, and that of its beginning. */
	const struct TermWeight *own;
	Tier echo_tier;
} TermWeight;

/*
 * The words that match a typed one mostly match its beginning too. Their postings are read once,
 * and weighed for both by adding this to their tier.
 */
#define ECHOED TIER_NONE
#define NO_TERM PG_UINT32_MAX

typedef struct RelevancePlan
{
	const QueryPlan *plan;
	const Relevance *relevance;
	TermWeight (*weights)[ECHOED + TIER_NONE]; /* by term */
	uint32 *partners; /* the beginning of each term, or the term of each beginning; or NO_TERM */
	float nearness;
	bool has_conditions;
	bool only_excludes; /* so a row can match with none of the words */
	float factors[FIELD_COUNT][UINT8_MAX + 1];
	bool has_factors[FIELD_COUNT];
} RelevancePlan;

extern RelevancePlan *relevance_plan_create(const SieveQuery *query);

static inline float
group_nearness(const RelevancePlan *plan, uint32 number)
{
	const RelevanceGroup *group = &relevance_groups(plan->relevance)[number];
	bool is_neighbour = number + 1 < plan->relevance->group_count && group[1].neighbour == number;

	return is_neighbour || group->neighbour != number ? plan->nearness : 0;
}

/* Works out the factors for the fields that a segment has. The others' are 0. */
extern void relevance_plan_prepare(RelevancePlan *plan, const FieldTotals *totals);

#endif
