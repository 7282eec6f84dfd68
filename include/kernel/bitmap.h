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

#endif
