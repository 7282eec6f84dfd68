/*
 * score.c
 *	  The score of a word and the rank of a row.
 */
#include "kernel/score.h"

/* weight * part / (part + rest): a share of the weight that never exceeds it. */
static uint64_t
share(uint64_t weight, uint64_t part, uint64_t rest)
{
	return weight / (part + rest) * part;
}

uint64_t
score_word(Evidence evidence)
{
	uint64_t base = evidence.field == FIELD_TITLE ? 100 : evidence.field == FIELD_HEADING ? 10 : 1;
	uint64_t early = share(SCORE_MAX_BOOST / 4, 16, evidence.position);
	uint64_t dense = share(SCORE_MAX_BOOST / 2, (uint64_t) evidence.count * 64,
	                       (uint64_t) evidence.field_length + 64);

	return base * SCORE_ONE + 1 + early + dense;
}

double
score_rank(uint64_t sum, uint32_t words, Tier tier)
{
	static const double divisors[] = {1, 1e3, 1e6, 1e9, 1e12};

	return (double) sum / (double) SCORE_ONE / words / divisors[tier];
}
