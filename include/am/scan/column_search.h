/*
 * column_search.h
 *	  A view's matching rows in the order of a filter column.
 */
#ifndef SIEVE_AM_SCAN_COLUMN_SEARCH_H
#define SIEVE_AM_SCAN_COLUMN_SEARCH_H

#include "access/relscan.h"

#include "am/scan/conditions.h"

/* The right argument of <@@>, by which a plan asks for this. */
static inline const char *
column_order_name(bool descends, bool nulls_first)
{
	return descends ? (nulls_first ? "DESC" : "DESC NULLS LAST")
	                : (nulls_first ? "ASC NULLS FIRST" : "ASC");
}

typedef struct ColumnSearch ColumnSearch;

extern ColumnSearch *column_search_begin(View *view, IndexScanDesc scan);

/* Allocates in the current memory context, which has to last until the end. It keeps no pins. */
extern bool column_search_next(ColumnSearch *search, Match *match);

#endif
