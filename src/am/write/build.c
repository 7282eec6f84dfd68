/*
 * build.c
 *	  CREATE INDEX and REINDEX.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/tableam.h"
#include "commands/defrem.h"
#include "commands/progress.h"
#include "utils/backend_progress.h"

#include "am/callbacks.h"
#include "am/columns.h"
#include "am/write/build_scan.h"
#include "am/write/parallel_build.h"
#include "am/write/prose_notice.h"
#include "am/write/redefinition.h"
#include "am/write/segment_builder.h"
#include "compat.h"
#include "store/directory_edit.h"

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

/* A filter would keep the class, and serve none of its operators. */
static void
check_classes(Relation index)
{
	int searched = columns_searched(index);

	for (int column = searched + 1;
	     index->rd_indam->amsupport > 0 && column < RelationGetNumberOfAttributes(index); column++)
		if (OidIsValid(index_getprocid(index, (AttrNumber) (column + 1), SUPPORT_TRIGRAMS)))
			ereport(
				ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
				errmsg("index \"%s\" cannot search column \"%s\"", RelationGetRelationName(index),
			           NameStr(TupleDescAttr(RelationGetDescr(index), column)->attname)),
				errdetail(
					"An index searches the first of its columns that has a type it can search."),
				errhint("List the column with sieve_trgm_ops first, and only once."));
}

IndexBuildResult *
am_build(Relation table, Relation index, IndexInfo *info)
{
	IndexBuildResult *result;
	BuildTotals totals;

	check_is_heap(table, index);
	columns_of(index);
	check_classes(index);
	check_searched_column_is_kept(index);
	notice_prose_filter(table, index, info);
	create_fork(index, MAIN_FORKNUM);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, BUILD_SCANNING);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_TOTAL,
	                             (int64) Max(table->rd_rel->reltuples, 0));
	result = build_in_parallel(table, index, info);
	if (result != NULL)
		return result;
	build_totals_init(&totals);
	build_segments(table, index, info, NULL, segment_builder_memory(), &totals);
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
