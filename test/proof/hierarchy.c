/*
 * hierarchy.c
 *	  The ranking's promises, as assertions about the functions that compute it, for all inputs.
 *
 * The integer arithmetic is proved as the machine does it, with no overflow. score_rank()'s
 * divisions are taken as real ones; the last assertion shows a margin that rounding cannot use up.
 */
#include "kernel/score.h"

/*@ requires FIELD_TITLE <= better.field < worse.field <= FIELD_CONTENT;
    requires TIER_EXACT <= tier <= TIER_FUZZY2;
    assigns \nothing;
*/
int
a_better_field_wins(Evidence better, Evidence worse, Tier tier, bool better_follows,
                    bool worse_follows)
{
	uint64_t high = score_in_row(score_word(better), better.field, tier, better_follows);
	uint64_t low = score_in_row(score_word(worse), worse.field, tier, worse_follows);
	double high_rank = score_rank(high, 1, tier);
	double low_rank = score_rank(low, 1, tier);

	/*@ assert by_score: high > low; */
	/*@ assert by_rank: high_rank > low_rank; */
	return high_rank > low_rank;
}

/* Tier by tier, the divisions are by constants, which is what Z3 can reason about. */
/*@ requires TIER_EXACT <= tier <= TIER_FUZZY2;
    assigns \nothing;
    ensures tier == TIER_EXACT ==> 1.0 < \result <= 101.0;
    ensures tier == TIER_PREFIX ==> 1.0 / 1000.0 < \result <= 101.0 / 1000.0;
    ensures tier == TIER_INFIX ==> 1.0 / 1000000.0 < \result <= 101.0 / 1000000.0;
    ensures tier == TIER_FUZZY1 ==> 1.0 / 1000000000.0 < \result <= 101.0 / 1000000000.0;
    ensures tier == TIER_FUZZY2 ==> 1.0 / 1000000000000.0 < \result <= 101.0 / 1000000000000.0;
*/
double
rank_of_one_word(Evidence evidence, Tier tier, bool follows)
{
	return score_rank(score_in_row(score_word(evidence), evidence.field, tier, follows), 1, tier);
}

/*@ requires TIER_EXACT <= stricter < looser <= TIER_FUZZY2;
    assigns \nothing;
*/
int
a_stricter_tier_wins(Evidence any, Tier stricter, Evidence other, Tier looser, bool any_follows,
                     bool other_follows)
{
	double high_rank = rank_of_one_word(any, stricter, any_follows);
	double low_rank = rank_of_one_word(other, looser, other_follows);

	/*@ assert a_match_is_above_zero: low_rank > 0; */
	/*@ assert by_a_wide_margin: high_rank > 9.0 * low_rank; */
	return high_rank > low_rank;
}
