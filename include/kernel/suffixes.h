/*
 * suffixes.h
 *	  Sorts the suffixes of a list of words, and searches the result.
 */
#ifndef SIEVE_KERNEL_SUFFIXES_H
#define SIEVE_KERNEL_SUFFIXES_H

#include <stddef.h>
#include <stdint.h>

/*
 * text is words with a zero byte before and after each. Fills suffixes, which has room for length
 * items, with the sorted offsets of the characters that are not first in their word and have
 * min_bytes or more left in it. Returns how many there are, or -1 if memory ran out.
 */
extern int64_t suffixes_sort_inner(const char *text, size_t length, size_t min_bytes,
                                   uint32_t *suffixes);

/* Compares suffix number i, cut to the length of what is sought, with that. */
typedef int (*SuffixComparison)(void *state, uint32_t i);

/* The range [*first, *end) of sorted suffixes that compare equal. */
extern void suffixes_search(uint32_t count, SuffixComparison compare, void *state, uint32_t *first,
                            uint32_t *end);

#endif
