/*
 * boosted_search.h
 *	  A view's matching rows in the descending order of their rank times a filter column.
 */
#ifndef SIEVE_AM_SCAN_BOOSTED_SEARCH_H
#define SIEVE_AM_SCAN_BOOSTED_SEARCH_H

#include "am/scan/conditions.h"
#include "am/scan/request.h"

typedef struct Boosted Boosted;

/* The request has to last. */
extern Boosted *boosted_begin(View *view, const ScanRequest *request);

/* Allocates in the current memory context, which has to last until the end. It keeps no pins. */
extern bool boosted_next(Boosted *boosted, Match *match);

#endif
