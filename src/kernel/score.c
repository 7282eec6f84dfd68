/*
 * score.c
 *	  The score of a word and the rank of a row.
 *
 * Frequency gets most of a word's own boost: on the PostgreSQL manual it is by far the best guide
 * to the page that the authors' index names. Indexes store these scores, rounded up, so a change
 * here changes their format.
 */
#include "kernel/score.h"

/* Of the half of the boost that a word earns by itself. */
#define SIXTEENTH (SCORE_MAX_BOOST / 2 / 16)

/*
 * Frequency earns half its weight at this many occurrences, and one more for each ROW_UNIT words.
 */
#define HALF_COUNT 4
#define ROW_UNIT 2048
#define FRACTION_ONE (UINT64_C(1) << 24)

/* Position and field length earn half their weight at these numbers of words. */
#define HALF_POSITION 16
#define HALF_LENGTH 4

uint64_t
score_base(Field field)
{
	return field == FIELD_TITLE     ? 100 * SCORE_ONE
	       : field == FIELD_HEADING ? 10 * SCORE_ONE
	                                : SCORE_ONE;
}

/*@ requires 0 < half && weight * half <= UINT64_MAX && half + amount <= UINT64_MAX;
    assigns \nothing;
    ensures \result <= weight;
*/
static uint64_t
fading(uint64_t weight, uint64_t half, uint64_t amount)
{
	return weight * half / (half + amount);
}

uint64_t
score_word(Evidence evidence)
{
	uint64_t scarce = fading(FRACTION_ONE, (uint64_t) HALF_COUNT * ROW_UNIT + evidence.row_length,
	                         (uint64_t) evidence.count * ROW_UNIT);
	uint64_t frequent = (FRACTION_ONE - scarce) * (14 * SIXTEENTH / FRACTION_ONE);
	uint64_t early = fading(SIXTEENTH, HALF_POSITION, evidence.position);
	uint64_t brief = fading(SIXTEENTH - 1, HALF_LENGTH, evidence.field_length);

	bool is_whole = evidence.field == FIELD_TITLE && evidence.field_length == evidence.query_words;

	return score_base(evidence.field) + 1 + frequent + early + brief +
	       (is_whole ? SCORE_WHOLE_TITLE : 0);
}

uint64_t
score_in_row(uint64_t score, Field field, Tier tier, bool follows)
{
	uint64_t boost = score - score_base(field) - 1 + (follows ? SCORE_FOLLOWS : 0);

	/* Divisions by constants, for the prover's sake. */
	boost = tier == 0   ? boost
	        : tier == 1 ? boost / 2
	        : tier == 2 ? boost / 4
	        : tier == 3 ? boost / 8
	                    : boost / 16;
	return score_base(field) + 1 + boost;
}

double
score_rank(uint64_t sum, uint32_t words, Tier tier)
{
	/* No exponents: Frama-C 25 misreads them. */
	double divisor = tier == 0   ? 1
	                 : tier == 1 ? 1000.0
	                 : tier == 2 ? 1000000.0
	                 : tier == 3 ? 1000000000.0
	                             : 1000000000000.0;

	return (double) sum / (double) SCORE_ONE / words / divisor;
}
