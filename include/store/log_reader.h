/*
 * log_reader.h
 *	  Reads the pending rows of a log, leaving out those that are marked dead.
 */
#ifndef SIEVE_STORE_LOG_READER_H
#define SIEVE_STORE_LOG_READER_H

#include "store/pending.h"

typedef struct LogReader
{
	View *view;
	const Run *run;

	/* The record in hand, and where it starts. */
	LogRecord record;
	uint32 record_page;
	size_t record_offset;
	size_t unread; /* bytes of its value */

	uint32 next_page;
	size_t offset;
	size_t used;
	char *page;
	ByteVector long_value;
} LogReader;

extern void log_reader_init(LogReader *reader, View *view, const Run *run);
extern void log_reader_free(LogReader *reader);

/* Moves to the next record. The pages of a value that is not asked for are not read. */
extern bool log_reader_advance(LogReader *reader);

/* At most once for each record. Its value lasts until the reader moves. */
extern PendingRow log_reader_row(LogReader *reader);

static inline bool
log_reader_next(LogReader *reader, PendingRow *row)
{
	if (!log_reader_advance(reader))
		return false;
	*row = log_reader_row(reader);
	return true;
}

#endif
