/*
 * tally.c
 *	  Ripple-carry addition and comparison of bit-sliced counters.
 */
#include "kernel/tally.h"

#include "kernel/bytes.h"

typedef uint64_t Lanes __attribute__((vector_size(16), aligned(8), may_alias));

#define LANE_WORDS (sizeof(Lanes) / sizeof(uint64_t))

/* So much of each plane is worked on at a time, which the nearest cache holds. */
#define STRIP_WORDS 512

size_t
tally_words(uint32_t limit)
{
	return (bitmap_bytes(limit) + sizeof(Lanes) - 1) / sizeof(Lanes) * LANE_WORDS;
}

size_t
tally_bytes(uint32_t limit, uint32_t most_sets)
{
	return tally_words(limit) * sizeof(uint64_t) * bit_width(most_sets);
}

static inline size_t
strip_end(const Tally *tally, size_t from)
{
	return from + STRIP_WORDS < tally->words ? from + STRIP_WORDS : tally->words;
}

/* The set holds the carry. */
void
tally_add(Tally *tally, uint64_t *set)
{
	int planes = bit_width(++tally->sets);

	if (planes > bit_width(tally->sets - 1))
		memset(tally->planes + (planes - 1) * tally->words, 0, tally->words * sizeof(uint64_t));
	for (size_t from = 0, to; from < tally->words; from = to)
	{
		to = strip_end(tally, from);
		for (int p = 0; p < planes; p++)
		{
			uint64_t *plane = tally->planes + p * tally->words;

			for (size_t i = from; i < to; i += LANE_WORDS)
			{
				Lanes before = *(Lanes *) (plane + i);
				Lanes carry = *(Lanes *) (set + i);

				*(Lanes *) (plane + i) = before ^ carry;
				*(Lanes *) (set + i) = before & carry;
			}
		}
	}
}

/* From the lowest bit up, a higher bit that differs overrules what the lower ones said. */
void
tally_select(const Tally *tally, uint32_t least, uint64_t *selected)
{
	int planes = bit_width(tally->sets);

	memset(selected, least <= tally->sets ? 0xFF : 0, tally->words * sizeof(uint64_t));
	for (int p = __builtin_ctz(least); p < planes && least <= tally->sets; p++)
	{
		const uint64_t *plane = tally->planes + p * tally->words;
		size_t words = tally->words;

		if (least >> p & 1)
			for (size_t i = 0; i < words; i += LANE_WORDS)
				*(Lanes *) (selected + i) &= *(const Lanes *) (plane + i);
		else
			for (size_t i = 0; i < words; i += LANE_WORDS)
				*(Lanes *) (selected + i) |= *(const Lanes *) (plane + i);
	}
}

uint32_t
tally_count(const Tally *tally, uint32_t counter)
{
	uint32_t count = 0;

	for (int p = bit_width(tally->sets) - 1; p >= 0; p--)
		count = count << 1 | bitmap_has(tally->planes + p * tally->words, counter);
	return count;
}
