/*
 * pending.h
 *	  Adds rows to the logs, where they wait until they are flushed to a segment.
 */
#ifndef SIEVE_STORE_PENDING_H
#define SIEVE_STORE_PENDING_H

#include "store/writer.h"

typedef struct PendingRow
{
	ItemPointerData tid;
	const struct varlena *value; /* not toasted; NULL for SQL's NULL */
	Slice filters;               /* empty unless the index has filter columns */
} PendingRow;

/* What an append leaves for the caller to flush. */
typedef struct Appended
{
	RunId own_log; /* if not 0, a log that has only this row, which is over the limit by itself */
	bool limit_is_met; /* by the logs that no insert has attempted */
} Appended;

/* The limit is in pages. */
extern Appended pending_append(Relation index, PendingRow row, uint32 limit);

/*
 * Ends the open log, unless the logs that no insert has attempted have fewer pages than that.
 * Returns whether they have as many.
 */
extern bool pending_seal(Relation index, uint32 min_pages);

/* Adds a row to a log that is being written. */
extern void pending_write(Writer *writer, PendingRow row);

extern uint32 pending_checksum(const struct varlena *value);

#endif
