/*
 * pending.h
 *	  Logs of the rows that have been inserted and are not yet in a segment.
 */
#ifndef SIEVE_STORE_PENDING_H
#define SIEVE_STORE_PENDING_H

#include "store/view.h"

typedef struct PendingRow
{
	ItemPointerData tid;
	const struct varlena *value; /* not toasted; NULL for SQL's NULL */
} PendingRow;

typedef struct LogReader
{
	View *view;
	const Run *run;
	uint32 next_page;
	size_t offset;
	size_t used;
	char *page;
	ByteVector long_value;
} LogReader;

/* Returns the pages of the open log if it had to grow, and otherwise 0. */
extern uint32 pending_append(Relation index, PendingRow row);

/* Ends the open log if it has that many pages, and returns its id; otherwise 0. */
extern RunId pending_seal(Relation index, uint32 min_pages);

extern void log_reader_init(LogReader *reader, View *view, const Run *run);

/* The row's value lasts until the next call. */
extern bool log_reader_next(LogReader *reader, PendingRow *row);

#endif
