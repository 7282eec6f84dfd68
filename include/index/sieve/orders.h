/*
 * orders.h
 *	  The two orders in which a segment can give its rows, and the scan that keeps them in memory.
 */
#ifndef SIEVE_INDEX_SIEVE_ORDERS_H
#define SIEVE_INDEX_SIEVE_ORDERS_H

#include "am/format.h"
#include "index/sieve/postings/postings.h"

/* As OrderMethods. No row outside the range is wanted, and it gives up at the budget, in bytes. */
typedef struct RangeOrderMethods
{
	void *(*prepare)(ScanKey order);
	void *(*open)(void *prepared, Segment *segment, Wanted wanted, Gauge gauge, RowRange range,
	              size_t budget);
	bool (*step)(void *cursor, Step *step);
	KnownDistances (*recall_log)(void *prepared, const View *view, RunId log);
} RangeOrderMethods;

extern const RangeOrderMethods strict_order_methods;
extern const RangeOrderMethods relevance_order_methods;

/* Runs whichever of those the query needs. */
extern const OrderMethods bounded_order_methods;

#endif
