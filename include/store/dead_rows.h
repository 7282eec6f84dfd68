/*
 * dead_rows.h
 *	  Marks rows dead, in place, so that VACUUM needs no new page.
 */
#ifndef SIEVE_STORE_DEAD_ROWS_H
#define SIEVE_STORE_DEAD_ROWS_H

#include "access/genam.h"

#include "store/segment.h"

/* Asks about every live row of a claimed segment. Returns how many it marked. */
extern uint32 dead_mark_rows(Segment *segment, IndexBulkDeleteCallback is_dead, void *state);

/* The same for a claimed log that is sealed. */
extern uint32 dead_mark_pending_rows(View *view, const Run *log, IndexBulkDeleteCallback is_dead,
                                     void *state);

#endif
