/*
 * count_search.h
 *	  Counts the rows that a snapshot sees and that meet some keys, by their values of some filters.
 */
#ifndef SIEVE_AM_SCAN_COUNT_SEARCH_H
#define SIEVE_AM_SCAN_COUNT_SEARCH_H

#include "executor/tuptable.h"

#include "am/scan/request.h"

typedef struct Counter
{
	uint32 columns; /* a bit for each of the index's that is wanted */

	/*
	 * Takes arrays by the index's columns, and a count that is not 0. The rows have the very same
	 * values, but others with those values can follow in another call.
	 */
	void (*add_rows)(struct Counter *counter, const Datum *values, const bool *nulls, int64 count);

	/* Takes a visible row of the table that still has to be rechecked. */
	void (*add_doubtful_row)(struct Counter *counter, TupleTableSlot *row);
	uint64 fetches; /* how many rows were looked for in the table */
} Counter;

/* The request has no order, and an MVCC snapshot. On a standby the view can be overtaken. */
extern void count_matches(Relation index, const ScanRequest *request, Counter *counter);

#endif
