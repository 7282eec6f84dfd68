/*
 * score.c
 *	  What the index's bounds need of the score, beyond what test/proof shows.
 */
#include "kernel/score.h"

#include "unit.h"

static uint32_t
any_size(void)
{
	return random_below(UINT32_MAX) >> random_below(32);
}

static bool
fewer_or_later_occurrences_never_score_more(void)
{
	for (int round = 0; round < 1000000; round++)
	{
		Evidence all = {(Field) random_below(FIELD_COUNT),
		                any_size() / 2,
		                any_size(),
		                any_size(),
		                any_size(),
		                random_below(3)};
		Evidence some = all;

		some.count -= some.count > 0 && round % 2 ? 1 : random_below(some.count);
		some.position += round % 3 ? any_size() / 2 : 0;
		EXPECT(score_word(some) <= score_word(all));
	}
	return true;
}

static bool
each_of_the_first_million_positions_ranks_lower(void)
{
	Evidence evidence = {FIELD_TITLE, 0, 1, 2000000, 2000000, 1};

	for (double earlier = 101; evidence.position < 1000000; evidence.position++)
	{
		double rank = score_rank(score_word(evidence), 1, TIER_FUZZY2);

		EXPECT(rank < earlier);
		earlier = rank;
	}
	return true;
}

int
main(void)
{
	RUN(fewer_or_later_occurrences_never_score_more);
	RUN(each_of_the_first_million_positions_ranks_lower);
	return unit_finish();
}
