/*
 * build.h
 *	  What a serial and a parallel build have in common.
 */
#ifndef SIEVE_AM_BUILD_H
#define SIEVE_AM_BUILD_H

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

/* NULL, with nothing done, if the build can have no workers. */
extern IndexBuildResult *build_in_parallel(Relation table, Relation index, IndexInfo *info);

#endif
