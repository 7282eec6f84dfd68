/*
 * measure.h
 *	  Finds the distances of rows from their values, where no format can give them.
 *
 * The executor could sort such rows itself, but it would hold all of them in memory, and some
 * versions of it lose their ctids.
 */
#ifndef SIEVE_AM_MEASURE_H
#define SIEVE_AM_MEASURE_H

#include "access/relscan.h"

#include "am/conditions.h"

typedef struct Measured
{
	Match match;
	uint32 row;
} Measured;

typedef VECTOR(Measured) MeasuredVector;

/* Sets each distance from the row in the table. A row that the scan cannot see gets 0. */
extern void measure_in_table(IndexScanDesc scan, View *view, ScanKey order, MeasuredVector *rows);

#endif
