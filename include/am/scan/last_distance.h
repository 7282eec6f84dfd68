/*
 * last_distance.h
 *	  The distance of the row that an ordered scan has just given, for sieve_last_distance().
 *
 * The executor would work it out again from the value, which for a long document takes longer than
 * the whole search. am/planner/known_distances.c has it ask here first.
 */
#ifndef SIEVE_AM_SCAN_LAST_DISTANCE_H
#define SIEVE_AM_SCAN_LAST_DISTANCE_H

#include "access/genam.h"
#include "fmgr.h"

/* Has the scan forgotten when a memory context goes, however the scan ends. */
extern void last_distance_watch(MemoryContext memory);

/* NULL if no scan has a row at hand. */
extern void last_distance_set(IndexScanDesc scan);

/* In the schema of a distance's function; InvalidOid if it is not there. */
extern Oid last_distance_function(Oid distance, Oid query_type);

#endif
