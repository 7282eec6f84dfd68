/*
 * index_scan.h
 *	  What Sieve's own plan nodes ask of an index scan, beyond the server's interface.
 */
#ifndef SIEVE_AM_SCAN_INDEX_SCAN_H
#define SIEVE_AM_SCAN_INDEX_SCAN_H

#include "access/genam.h"

#include "am/scan/conditions.h"
#include "am/scan/request.h"

/* After index_rescan(). */
extern void index_scan_set_order(IndexScanDesc description, const ScanOrder *order);

/* The one that it has just given. */
extern const Match *index_scan_match(IndexScanDesc description);

/*
 * Also after index_rescan(), for a scan that has no order. With each match it then reads the filter
 * columns that have a bit, into arrays that have room for all of the index's columns.
 */
extern void index_scan_want_filters(IndexScanDesc description, uint32 columns, Datum *values,
                                    bool *nulls);

/* Whether the visibility map shows that the snapshot sees that match. */
extern bool index_scan_match_is_all_visible(IndexScanDesc description);

#endif
