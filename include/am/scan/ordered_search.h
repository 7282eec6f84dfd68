/*
 * ordered_search.h
 *	  One order across all of a view's segments and pending rows: nearest first.
 */
#ifndef SIEVE_AM_SCAN_ORDERED_SEARCH_H
#define SIEVE_AM_SCAN_ORDERED_SEARCH_H

#include "access/relscan.h"

#include "am/scan/conditions.h"

typedef struct Ordered Ordered;

extern Ordered *ordered_begin(View *view, IndexScanDesc scan);

/* Allocates in the current memory context, which has to last until the end. */
extern bool ordered_next(Ordered *ordered, Match *match);
extern void ordered_end(Ordered *ordered);

#endif
