/*
 * candidates.h
 *	  The rows of a range that may still be competitive, as a sorted list and as a bitmap.
 *
 * Most ranges have a handful among 65,536 rows, so nothing here takes time for each row of the
 * range.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_CANDIDATES_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_CANDIDATES_H

#include "index/sieve/relevance/search_lists.h"

#define MAX_RANGE_ROWS (1U << MAX_BUCKET_BITS)

typedef struct Candidates
{
	Uint32Vector rows; /* from the start of the range; until they are sorted, in any order */
	uint64 bits[MAX_RANGE_ROWS / 64];
} Candidates;

static inline void
candidates_init(Candidates *candidates)
{
	vector_init(&candidates->rows);
	memset(candidates->bits, 0, sizeof(candidates->bits));
}

/* Drops repeats, and sets the bits. */
static inline void
candidates_sort(Candidates *candidates)
{
	uint64 words[MAX_RANGE_ROWS / 64 / 64] = {0};
	uint32 *next = candidates->rows.items;

	for (size_t i = 0; i < candidates->rows.count; i++)
	{
		bitmap_set(candidates->bits, next[i]);
		bitmap_set(words, next[i] / 64);
	}
	for (uint32 group = 0; group < lengthof(words); group++)
		for (; words[group] != 0; words[group] &= words[group] - 1)
		{
			uint32 word = group * 64 + __builtin_ctzll(words[group]);

			for (uint64 left = candidates->bits[word]; left != 0; left &= left - 1)
				*next++ = word * 64 + __builtin_ctzll(left);
		}
	candidates->rows.count = next - candidates->rows.items;
}

/* The list can then be used for anything, until it is emptied. */
static inline void
candidates_clear_bits(Candidates *candidates)
{
	for (size_t i = 0; i < candidates->rows.count; i++)
		candidates->bits[candidates->rows.items[i] / 64] = 0;
}

#endif
