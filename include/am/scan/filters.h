/*
 * filters.h
 *	  A scan's keys on filter columns, applied to pending rows and to the rows of a segment.
 */
#ifndef SIEVE_AM_SCAN_FILTERS_H
#define SIEVE_AM_SCAN_FILTERS_H

#include "am/scan/filter_lookup.h"

typedef struct Filters
{
	const Columns *columns;
	VECTOR(FilterKey) keys;
} Filters;

typedef struct FilterTest
{
	FilterReader *reader;
	OrdinalRanges ranges;

	/* If not NULL, values are tested instead, until that has cost as much as finding the ranges. */
	FilterKey *key;
	uint64 tests_left;
} FilterTest;

typedef struct SegmentFilters
{
	FilterReader *readers;
	bool has_no_rows;

	/* The rows that pass the filters which are quick to list; NULL if none is. */
	uint64 *bits;
	uint32 listed_rows; /* at most */

	/* What is left to be tested row by row. */
	FilterTest *tests;
	int test_count;
} SegmentFilters;

extern Filters *filters_create(Relation index);

/* As filter_key_init(). */
extern bool filters_add_key(Filters *filters, const ScanKeyData *key);

/* For a pending row's values. */
extern bool filters_hold(Filters *filters, Slice values);
extern SegmentFilters *filters_open(Filters *filters, Segment *segment);

/* Takes a SegmentFilters, and makes its tests. */
extern bool filters_test_row(void *segment_filters, uint32 row);

/* Makes them for each row that has a bit, and clears the bits of those that fail. */
extern void filters_test_rows(SegmentFilters *filters, uint64 *rows);

#endif
