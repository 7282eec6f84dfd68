/*
 * ordered_search.h
 *	  One order across all of a view's segments and pending rows: nearest first.
 */
#ifndef SIEVE_AM_SCAN_ORDERED_SEARCH_H
#define SIEVE_AM_SCAN_ORDERED_SEARCH_H

#include "am/scan/conditions.h"
#include "am/scan/request.h"

typedef struct Ordered Ordered;

/* The request has to last. */
extern Ordered *ordered_begin(View *view, const ScanRequest *request);

/*
 * For those of so many live rows of one segment that match the order's query. It ignores the keys.
 */
extern Ordered *ordered_begin_among(const ScanRequest *request, Segment *segment,
                                    const uint64 *rows, uint32 count);

/* Allocates in the current memory context, which has to last until the end. */
extern bool ordered_next(Ordered *ordered, Match *match);

/* Drops what it holds to read rows in the table. It can go on afterwards. */
extern void ordered_release_table(Ordered *ordered);
extern void ordered_end(Ordered *ordered);

#endif
