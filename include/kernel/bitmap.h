/*
 * bitmap.h
 *	  Fixed-size sets of small integers, as arrays of words.
 */
#ifndef SIEVE_KERNEL_BITMAP_H
#define SIEVE_KERNEL_BITMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t
bitmap_bytes(size_t bits)
{
	return (bits + 63) / 64 * sizeof(uint64_t);
}

static inline bool
bitmap_has(const uint64_t *bitmap, size_t bit)
{
	return bitmap[bit / 64] >> bit % 64 & 1;
}

static inline void
bitmap_set(uint64_t *bitmap, size_t bit)
{
	bitmap[bit / 64] |= UINT64_C(1) << bit % 64;
}

static inline void
bitmap_clear(uint64_t *bitmap, size_t bit)
{
	bitmap[bit / 64] &= ~(UINT64_C(1) << bit % 64);
}

/* The first member in [from, limit), or else something no less than limit. */
static inline uint32_t
bitmap_next(const uint64_t *bitmap, uint32_t from, uint32_t limit)
{
	for (; from < limit; from = (from | 63) + 1)
		if (bitmap[from / 64] >> from % 64 != 0)
			return from + (uint32_t) __builtin_ctzll(bitmap[from / 64] >> from % 64);
	return from;
}

/* Takes whole words from *word on, while their members fit. Returns how many it has listed. */
static inline int
bitmap_list(const uint64_t *bitmap, uint32_t *word, uint32_t bits, uint32_t *members, int room)
{
	uint32_t words = (uint32_t) (bitmap_bytes(bits) / sizeof(uint64_t));
	uint32_t at = *word;
	int count = 0;

	for (; at < words && count + 64 <= room; at++)
		for (uint64_t left = bitmap[at]; left != 0; left &= left - 1)
			members[count++] = at * 64 + (uint32_t) __builtin_ctzll(left);
	*word = at;
	return count;
}

static inline void
bitmap_fill(uint64_t *bitmap, size_t bits)
{
	for (size_t i = 0; i < bits / 64; i++)
		bitmap[i] = UINT64_MAX;
	if (bits % 64 != 0)
		bitmap[bits / 64] = (UINT64_C(1) << bits % 64) - 1;
}

static inline void
bitmap_intersect(uint64_t *restrict bitmap, const uint64_t *restrict other, size_t bits)
{
	for (size_t i = 0; i < bitmap_bytes(bits) / sizeof(uint64_t); i++)
		bitmap[i] &= other[i];
}

#endif
