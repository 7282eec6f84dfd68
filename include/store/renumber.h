/*
 * renumber.h
 *	  The numbers that a segment's rows get in a merge, which leaves the dead ones out.
 */
#ifndef SIEVE_STORE_RENUMBER_H
#define SIEVE_STORE_RENUMBER_H

#include "port/pg_bitutils.h"

#include "store/segment.h"

typedef struct Renumbering
{
	uint64 *live;   /* a bit for each row */
	uint32 *firsts; /* the new number of the first live row of each word of those */
	uint32 live_rows;
} Renumbering;

extern Renumbering renumbering_create(Segment *segment, uint32 first);

/* False for a dead row. */
static inline bool
renumber(const Renumbering *renumbering, uint32 *row)
{
	uint64 live = renumbering->live[*row / 64];
	uint64 bit = UINT64CONST(1) << *row % 64;

	*row = renumbering->firsts[*row / 64] + pg_popcount64(live & (bit - 1));
	return (live & bit) != 0;
}

/* The share of a segment's weight that its live rows have, taking rows to be alike. */
static inline uint64
renumbering_weight(const Renumbering *renumbering, const Segment *segment)
{
	return (uint64) ((double) segment->run->entry.weight * renumbering->live_rows / segment->rows);
}

#endif
