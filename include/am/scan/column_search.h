/*
 * column_search.h
 *	  A view's matching rows in the order of a filter column.
 */
#ifndef SIEVE_AM_SCAN_COLUMN_SEARCH_H
#define SIEVE_AM_SCAN_COLUMN_SEARCH_H

#include "am/scan/conditions.h"
#include "am/scan/request.h"

typedef struct ColumnSearch ColumnSearch;

extern ColumnSearch *column_search_begin(View *view, const ScanRequest *request);

/* Allocates in the current memory context, which has to last until the end. It keeps no pins. */
extern bool column_search_next(ColumnSearch *search, Match *match);

#endif
