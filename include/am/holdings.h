/*
 * holdings.h
 *	  All that a target holds for the active snapshot, as segments that are open at the same time.
 *
 * The visible rows that are in no segment are made into segments in memory.
 */
#ifndef SIEVE_AM_HOLDINGS_H
#define SIEVE_AM_HOLDINGS_H

#include "am/reading.h"
#include "am/sight.h"

typedef struct Holding
{
	Sight sight; /* release its segment after each use, or the pins add up */
	Leaf *leaf;
} Holding;

typedef struct Holdings
{
	Target *target;
	Snapshot snapshot;
	List *items;
} Holdings;

/* Takes over the target. */
extern Holdings *holdings_open(Target *target);
extern void holdings_close(Holdings *holdings);

#endif
