/*
 * dead.h
 *	  Marks a segment's rows dead.
 */
#ifndef SIEVE_STORE_DEAD_H
#define SIEVE_STORE_DEAD_H

#include "access/genam.h"

#include "store/segment.h"

/* Asks about every live row of a claimed segment. Returns how many it marked. */
extern uint32 dead_mark_rows(Segment *segment, IndexBulkDeleteCallback is_dead, void *state);

#endif
