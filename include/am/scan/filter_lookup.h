/*
 * filter_lookup.h
 *	  Finds all of a segment's rows for which a condition on a filter column holds.
 */
#ifndef SIEVE_AM_SCAN_FILTER_LOOKUP_H
#define SIEVE_AM_SCAN_FILTER_LOOKUP_H

#include "am/filter_reader.h"
#include "am/scan/filter_key.h"

typedef struct OrdinalRange
{
	uint32 first;
	uint32 end;
} OrdinalRange;

/* In order, and apart. */
typedef VECTOR(OrdinalRange) OrdinalRanges;

/* For a comparison, or a test for NULL. */
extern OrdinalRanges filter_find_ranges(FilterReader *reader, FilterKey *key);

/* For STRATEGY_HAS_ANY, or STRATEGY_HAS_ALL of something. Sets at most how many there are. */
extern uint64 *filter_find_arrays(FilterReader *reader, FilterKey *key, uint64 *count);

extern OrdinalRanges ranges_intersect(OrdinalRanges a, OrdinalRanges b);
extern uint32 ranges_count(const OrdinalRanges *ranges);

static inline bool
ranges_contain(const OrdinalRanges *ranges, uint32 ordinal)
{
	const OrdinalRange *range = ranges->items;

	for (size_t left = ranges->count; left > 1; left -= left / 2)
		range += range[left / 2].first <= ordinal ? left / 2 : 0;
	return ranges->count > 0 && ordinal - range->first < range->end - range->first;
}

#endif
