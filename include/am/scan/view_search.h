/*
 * view_search.h
 *	  Finds the rows of one view, in segments and logs, for which a scan's keys hold.
 */
#ifndef SIEVE_AM_SCAN_VIEW_SEARCH_H
#define SIEVE_AM_SCAN_VIEW_SEARCH_H

#include "access/relscan.h"

#include "am/scan/conditions.h"

typedef struct Search Search;

/* The search lives in the current memory context, and has to be ended before that is freed. */
extern Search *search_begin(View *view, IndexScanDesc scan);
extern bool search_next(Search *search, Match *match);

/* The last match's value in the server's encoding; NULL bytes if the format does not hold it. */
extern Slice search_text(Search *search);

extern void search_end(Search *search);

#endif
