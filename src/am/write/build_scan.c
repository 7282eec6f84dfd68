/*
 * build_scan.c
 *	  Hands the rows of a table scan to a segment builder, and reports the progress.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "access/tableam.h"
#include "commands/progress.h"
#include "utils/backend_progress.h"

#include "am/write/build_scan.h"
#include "am/write/segment_builder.h"
#include "compat.h"

/* The processes of a build would contend for a count that each row changed. */
#define ROWS_PER_REPORT 64

typedef struct BuildScan
{
	SegmentBuilder *builder;
	BuildTotals *totals;
	uint64 rows;
} BuildScan;

static void
report_rows(BuildTotals *totals, int64 rows)
{
	pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE,
	                             (int64) pg_atomic_add_fetch_u64(&totals->rows_read, rows));
}

static void
add_row(Relation index UNUSED, ItemPointer tid, Datum *values, bool *nulls, bool alive UNUSED,
        void *state)
{
	BuildScan *build = state;

	segment_builder_add_values(build->builder, *tid, values, nulls);
	if (++build->rows % ROWS_PER_REPORT == 0)
		report_rows(build->totals, ROWS_PER_REPORT);
}

void
build_totals_init(BuildTotals *totals)
{
	pg_atomic_init_u64(&totals->rows_read, 0);
	pg_atomic_init_u64(&totals->table_rows, 0);
	pg_atomic_init_u64(&totals->index_rows, 0);
}

void
build_segments(Relation table, Relation index, IndexInfo *info, TableScanDesc scan, size_t memory,
               BuildTotals *totals)
{
	BuildScan build = {segment_builder_begin_build(index, memory), totals, 0};

	/* No synchronized scan: rows in the table's order make index scans read it in order. */
	double table_rows = table_index_build_scan(table, index, info, scan != NULL,
	                                           !IsParallelWorker(), add_row, &build, scan);

	report_rows(totals, (int64) (build.rows % ROWS_PER_REPORT));
	pg_atomic_fetch_add_u64(&totals->table_rows, (int64) table_rows);
	pg_atomic_fetch_add_u64(&totals->index_rows, (int64) segment_builder_finish(build.builder));
}

IndexBuildResult *
build_result(BuildTotals *totals)
{
	IndexBuildResult *result = palloc(sizeof(IndexBuildResult));

	report_rows(totals, 0);
	result->heap_tuples = (double) pg_atomic_read_u64(&totals->table_rows);
	result->index_tuples = (double) pg_atomic_read_u64(&totals->index_rows);
	return result;
}
