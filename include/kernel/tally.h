/*
 * tally.h
 *	  Bit-sliced counters, which say for each small integer how many of some sets it is in.
 *
 * Bit p of every counter lies in plane p, a bitmap. So a set is added to 64 counters at a time.
 */
#ifndef SIEVE_KERNEL_TALLY_H
#define SIEVE_KERNEL_TALLY_H

#include "kernel/bitmap.h"

typedef struct Tally
{
	uint64_t *planes; /* room for tally_bytes(), which is cleared as it is needed */
	size_t words;     /* in each plane, and in each bitmap that is given */
	uint32_t sets;    /* that have been added */
} Tally;

/* For counters below a limit. It is more than their bitmap needs. */
extern size_t tally_words(uint32_t limit);
extern size_t tally_bytes(uint32_t limit, uint32_t most_sets);

/* Leaves the set empty. */
extern void tally_add(Tally *tally, uint64_t *set);

/* Fills a bitmap with the counters that have reached a count of one or more. */
extern void tally_select(const Tally *tally, uint32_t least, uint64_t *selected);

extern uint32_t tally_count(const Tally *tally, uint32_t counter);

#endif
