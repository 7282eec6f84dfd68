/*
 * filter_key.h
 *	  One condition on a filter column, and whether it holds for a value.
 */
#ifndef SIEVE_AM_SCAN_FILTER_KEY_H
#define SIEVE_AM_SCAN_FILTER_KEY_H

#include "am/columns.h"
#include "am/format.h"

typedef struct FilterKey
{
	int filter;
	const FilterColumn *column;
	Strategy strategy; /* 0 for IS NULL and IS NOT NULL */
	bool wants_null;
	bool depends_on_zone;
	bool never_holds;
	Oid argument_type; /* InvalidOid for the column's own */
	FmgrInfo compare;  /* of a value or an element with an argument */

	/* A comparison has to hold for one of them. For an array they are the other's elements. */
	Datum *arguments;
	int count;
	bool is_sorted;
	ByteVector room;
} FilterKey;

/* The key's argument is not NULL, unless it tests for that. False if it is not for a filter. */
extern bool filter_key_init(FilterKey *key, const Columns *columns, const ScanKeyData *scan_key);
extern bool filter_key_holds(FilterKey *key, Slice value);

static inline int
filter_key_compare(FilterKey *key, Datum value, Datum argument)
{
	return DatumGetInt32(FunctionCall2Coll(&key->compare, key->column->collation, value, argument));
}

/* Whether a comparison holds for a value that is less than its argument, equal or greater. */
static inline bool
strategy_takes(Strategy strategy, int order)
{
	if (order == 0)
		return strategy != STRATEGY_LESS && strategy != STRATEGY_GREATER;
	return order < 0 ? strategy == STRATEGY_LESS || strategy == STRATEGY_LESS_OR_EQUAL
	                 : strategy == STRATEGY_GREATER || strategy == STRATEGY_GREATER_OR_EQUAL;
}

#endif
