/*
 * build.c
 *	  CREATE INDEX and REINDEX.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "access/tableam.h"
#include "commands/defrem.h"
#include "commands/progress.h"
#include "utils/backend_progress.h"

#include "am/assembly.h"
#include "am/build.h"
#include "am/callbacks.h"
#include "compat.h"

/* The processes of a build would contend for a count that each row changed. */
#define ROWS_PER_REPORT 64

typedef struct Share
{
	Assembly *assembly;
	BuildTotals *totals;
	uint64 rows;
} Share;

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
	Share *share = state;

	assembly_add(share->assembly, tid,
	             nulls[0] ? NULL : (struct varlena *) DatumGetPointer(values[0]));
	if (++share->rows % ROWS_PER_REPORT == 0)
		report_rows(share->totals, ROWS_PER_REPORT);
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
	Share share = {assembly_begin_build(index, memory), totals, 0};

	/* No synchronized scan: rows in the table's order make index scans read it in order. */
	double table_rows = table_index_build_scan(table, index, info, scan != NULL,
	                                           !IsParallelWorker(), add_row, &share, scan);

	report_rows(totals, (int64) (share.rows % ROWS_PER_REPORT));
	pg_atomic_fetch_add_u64(&totals->table_rows, (int64) table_rows);
	pg_atomic_fetch_add_u64(&totals->index_rows, (int64) assembly_finish(share.assembly));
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

static void
create_fork(Relation index, ForkNumber fork)
{
	const Format *format = format_of(index);

	directory_create(index, fork, format->kind, format->version,
	                 format->setting != NULL ? format->setting(index) : 0);
}

/* TIDs, the visibility map and dead rows are all read as the heap has them. */
static void
check_is_heap(Relation table, Relation index)
{
	if (table->rd_tableam != GetHeapamTableAmRoutine())
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		        errmsg("access method \"%s\" can index only heap tables", format_of(index)->name),
		        errdetail("Table \"%s\" uses access method \"%s\".", RelationGetRelationName(table),
		                  get_am_name(table->rd_rel->relam)));
}

IndexBuildResult *
am_build(Relation table, Relation index, IndexInfo *info)
{
	IndexBuildResult *result;
	BuildTotals totals;

	check_is_heap(table, index);
	create_fork(index, MAIN_FORKNUM);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, BUILD_SCANNING);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_TOTAL,
	                             (int64) Max(table->rd_rel->reltuples, 0));
	result = build_in_parallel(table, index, info);
	if (result != NULL)
		return result;
	build_totals_init(&totals);
	build_segments(table, index, info, NULL, assembly_memory(), &totals);
	return build_result(&totals);
}

char *
am_build_phase_name(int64 phase)
{
	switch (phase)
	{
		case PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE:
			return "initializing";
		case BUILD_SCANNING:
			return "scanning table";
		case BUILD_WRITING:
			return "writing segment";
		case BUILD_WAITING:
			return "waiting for workers";
		default:
			return NULL;
	}
}

void
am_build_empty(Relation index)
{
	create_fork(index, INIT_FORKNUM);
}
