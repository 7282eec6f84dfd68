/*
 * tally.c
 *	  Bit-sliced counters count as plain ones do.
 */
#include "kernel/tally.h"

#include "unit.h"

#define MAX_LIMIT 40000

static bool
agrees(const Tally *tally, const uint32_t *counts, uint32_t limit, uint64_t *bits)
{
	uint32_t least = 1 + random_below(tally->sets + 2);
	bool is_right = true;

	tally_select(tally, least, bits);
	for (uint32_t i = 0; i < limit; i++)
		is_right &=
			tally_count(tally, i) == counts[i] && bitmap_has(bits, i) == (counts[i] >= least);
	return is_right;
}

static bool
try_one(void)
{
	uint32_t limit = 1 + random_below(random_below(8) == 0 ? MAX_LIMIT : 300);
	uint32_t sets = 1 + random_below(40);
	size_t bytes = tally_bytes(limit, sets);
	Tally tally = {memset(malloc(bytes), 0xAB, bytes), tally_words(limit), 0};
	uint32_t *counts = calloc(limit, sizeof(uint32_t));
	uint64_t *set = calloc(tally.words, sizeof(uint64_t));
	uint64_t *selected = malloc(tally.words * sizeof(uint64_t));
	bool is_right = true;

	while (tally.sets < sets)
	{
		uint32_t density = random_below(9);

		for (uint32_t i = 0; i < limit; i++)
			if (random_below(8) < density)
			{
				bitmap_set(set, i);
				counts[i]++;
			}
		tally_add(&tally, set);
		is_right &= bitmap_next(set, 0, limit) >= limit && agrees(&tally, counts, limit, selected);
	}
	free(tally.planes);
	free(counts);
	free(set);
	free(selected);
	return is_right;
}

static bool
counts_are_those_of_plain_counters(void)
{
	for (int round = 0; round < 200; round++)
		EXPECT(try_one());
	return true;
}

int
main(void)
{
	RUN(counts_are_those_of_plain_counters);
	return unit_finish();
}
