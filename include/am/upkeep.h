/*
 * upkeep.h
 *	  Flushes and merges. Neither holds up scans or inserts.
 */
#ifndef SIEVE_AM_UPKEEP_H
#define SIEVE_AM_UPKEEP_H

#include "store/policy.h"

/*
 * Moves pending rows to a segment. An insert flushes only a full log and waits for nobody. With
 * more effort, every row that was pending at the call is in a segment afterwards.
 */
extern void upkeep_flush(Relation index, Effort effort);

/* Merges until the policy is content. Only EFFORT_COMPACT waits for segments that are in use. */
extern void upkeep_merge(Relation index, Effort effort);

#endif
