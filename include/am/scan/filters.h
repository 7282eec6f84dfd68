/*
 * filters.h
 *	  A scan's keys on filter columns, applied to pending rows by value and to segments by ordinal.
 */
#ifndef SIEVE_AM_SCAN_FILTERS_H
#define SIEVE_AM_SCAN_FILTERS_H

#include "am/filter_reader.h"
#include "am/format.h"

typedef struct FilterKey
{
	int filter;
	Strategy strategy; /* 0 for IS NULL and IS NOT NULL */
	bool wants_null;
	bool depends_on_zone;
	FmgrInfo compare;
	Datum *arguments; /* it has to hold for one of them */
	int count;
} FilterKey;

typedef struct Filters
{
	const Columns *columns;
	VECTOR(FilterKey) keys;
	ByteVector room;
} Filters;

typedef struct OrdinalRange
{
	uint32 first;
	uint32 end;
} OrdinalRange;

/* In order, and apart. */
typedef VECTOR(OrdinalRange) OrdinalRanges;

typedef struct FilterTest
{
	FilterReader *reader;
	OrdinalRanges ranges;
} FilterTest;

typedef struct SegmentFilters
{
	FilterReader *readers;
	bool has_no_rows;

	/* If one column leaves few rows, those that pass all the filters; otherwise NULL. */
	uint64 *bits;
	uint32 listed_rows; /* at most */

	/* What is left to be tested row by row. */
	FilterTest *tests;
	int test_count;
} SegmentFilters;

extern Filters *filters_create(Relation index);

/* The key's argument is not NULL, unless it tests for that. */
extern void filters_add_key(Filters *filters, const ScanKeyData *key);

/* For a pending row's values. */
extern bool filters_hold(Filters *filters, Slice values);
extern SegmentFilters *filters_open(Filters *filters, Segment *segment);

/* Takes a SegmentFilters, and makes its tests. */
extern bool filters_test_row(void *segment_filters, uint32 row);

#endif
