/*
 * suffixes.c
 *	  libdivsufsort does the sorting; this keeps the suffixes that are wanted.
 */
#include "kernel/suffixes.h"

#include <divsufsort.h>
#include <string.h>

#include "kernel/utf8.h"

int64_t
suffixes_sort_inner(const char *text, size_t length, size_t min_bytes, uint32_t *suffixes)
{
	int64_t kept = 0;

	if (divsufsort((const sauchar_t *) text, (saidx_t *) suffixes, (saidx_t) length) != 0)
		return -1;
	for (size_t i = 0; i < length; i++)
	{
		const char *at = text + suffixes[i];

		if (strnlen(at, min_bytes) == min_bytes && at[-1] != '\0' && !utf8_is_continuation(*at))
			suffixes[kept++] = suffixes[i];
	}
	return kept;
}

/* The first suffix from low on that compares above the threshold. */
static uint32_t
first_above(uint32_t low, uint32_t high, int threshold, SuffixComparison compare, void *state)
{
	while (low < high)
	{
		uint32_t middle = low + (high - low) / 2;

		if (compare(state, middle) > threshold)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

void
suffixes_search(uint32_t count, SuffixComparison compare, void *state, uint32_t *first,
                uint32_t *end)
{
	uint32_t low = *first = first_above(0, count, -1, compare, state);
	uint64_t stride = 1;

	/* Most strings occur a few times or not at all, so the end is looked for nearby first. */
	for (; stride <= count - low && compare(state, (uint32_t) (low + stride - 1)) == 0; stride *= 2)
		low += (uint32_t) stride;
	*end = first_above(low, stride <= count - low ? (uint32_t) (low + stride - 1) : count, 0,
	                   compare, state);
}
