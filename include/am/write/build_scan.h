/*
 * build_scan.h
 *	  The scan of the table, which a serial and a parallel build have in common.
 */
#ifndef SIEVE_AM_WRITE_BUILD_SCAN_H
#define SIEVE_AM_WRITE_BUILD_SCAN_H

#include "access/genam.h"
#include "access/relscan.h"
#include "nodes/execnodes.h"
#include "port/atomics.h"

/* Every process of a build adds to these. */
typedef struct BuildTotals
{
	pg_atomic_uint64 rows_read; /* for the progress report */
	pg_atomic_uint64 table_rows;
	pg_atomic_uint64 index_rows;
} BuildTotals;

extern void build_totals_init(BuildTotals *totals);

/* Makes segments of the rows that a scan gives; with no scan, of the whole table. */
extern void build_segments(Relation table, Relation index, IndexInfo *info, TableScanDesc scan,
                           size_t memory, BuildTotals *totals);

/* Shows the final counts, and gives them as the server wants them. */
extern IndexBuildResult *build_result(BuildTotals *totals);

#endif
