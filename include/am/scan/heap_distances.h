/*
 * heap_distances.h
 *	  Finds the distances of rows from their values, where no format can give them.
 *
 * The executor could sort such rows itself, but it would hold all of them in memory, and some
 * versions of it lose their ctids.
 */
#ifndef SIEVE_AM_SCAN_HEAP_DISTANCES_H
#define SIEVE_AM_SCAN_HEAP_DISTANCES_H

#include "am/scan/conditions.h"
#include "am/scan/request.h"

typedef struct RowDistance
{
	Match match;
	uint32 row;
} RowDistance;

typedef VECTOR(RowDistance) RowDistances;

/* Sets each distance from the row in the table. A row that the scan cannot see gets 0. */
extern void compute_distances_in_heap(const ScanRequest *request, View *view, ScanKey order,
                                      RowDistances *rows);

#endif
