/*
 * view_search.h
 *	  Finds the rows of one view, in segments and logs, for which a scan's keys hold.
 */
#ifndef SIEVE_AM_SCAN_VIEW_SEARCH_H
#define SIEVE_AM_SCAN_VIEW_SEARCH_H

#include "am/scan/conditions.h"
#include "am/scan/request.h"

typedef struct Search Search;

/* The search lives in the current memory context, and has to be ended before that is freed. */
extern Search *search_begin(View *view, const ScanRequest *request);
extern bool search_next(Search *search, Match *match);

/*
 * The index's columns for the last match of a scan that has no order. They last until the next.
 * Those with no bit in wanted are NULL, and so is the searched one unless the format holds texts.
 */
extern void search_values(Search *search, uint32 wanted, Datum *values, bool *nulls);

/* The searched one alone. Its bytes are NULL if it is. */
extern Slice search_text(Search *search);

extern void search_end(Search *search);

#endif
