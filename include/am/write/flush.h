/*
 * flush.h
 *	  Moves pending rows to a segment, holding up neither scans nor inserts.
 */
#ifndef SIEVE_AM_WRITE_FLUSH_H
#define SIEVE_AM_WRITE_FLUSH_H

#include "store/merge_policy.h"

/*
 * An insert flushes only if the limit is met, and waits for nobody. VACUUM leaves the logs that it
 * cannot flush sealed. Returns how many dead rows were left out.
 */
extern uint64 flush_pending_rows(Relation index, Maintainer maintainer);

/* For the insert whose row has this log to itself. */
extern void flush_log(Relation index, RunId id);

#endif
