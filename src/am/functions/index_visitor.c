/*
 * index_visitor.c
 *	  Visits segments and pending rows, and checks visibility in the table.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/index.h"
#include "miscadmin.h"
#include "storage/predicate.h"
#include "utils/acl.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "am/columns.h"
#include "am/format.h"
#include "am/functions/index_visitor.h"
#include "compat.h"
#include "store/log_reader.h"

typedef struct Visit
{
	IndexVisitor *visitor;
	MemoryContext memory;
} Visit;

/* The planner's rule: a build that met HOT chains indexed only their newest versions. */
bool
index_serves_snapshot(Relation index)
{
	return !index->rd_index->indcheckxmin ||
	       TransactionIdPrecedes(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data),
	                             TransactionXmin);
}

void
scan_table_for_index(Leaf *leaf, Snapshot snapshot, IndexBuildCallback callback, void *state)
{
	IndexInfo *info;
	Oid owner = leaf->table->rd_rel->relowner;
	int guc_level;
	Oid user;
	int security;

	/*
	 * The index's expressions are the owner's code, so a superuser steps down to run them. Nobody
	 * steps up: the caller decides what their names mean, through search_path and through the
	 * inlined bodies that the relcache has kept. So others run them as themselves, as in a query.
	 */
	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(has_privs_of_role(user, owner) ? owner : user,
	                       security | SECURITY_RESTRICTED_OPERATION);
	guc_level = NewGUCNestLevel();
	RestrictSearchPath();

	/* Only now, as this already runs the expressions' constant parts. */
	info = BuildIndexInfo(leaf->index);

	/* That is what makes the scan go by its snapshot. */
	info->ii_Concurrent = true;
	table_index_build_scan(leaf->table, leaf->index, info, true, false, callback, state,
	                       table_beginscan_strat(leaf->table, snapshot, 0, NULL, true, true));
	AtEOXact_GUC(false, guc_level);
	SetUserIdAndSecContext(user, security);
}

static void
visit_value(Visit *visit, ItemPointerData tid, const struct varlena *value)
{
	MemoryContext caller = MemoryContextSwitchTo(visit->memory);

	if (value != NULL && !visit->visitor->done && visit->visitor->visit_value != NULL)
		visit->visitor->visit_value(visit->visitor, tid,
		                            pg_detoast_datum(unconstify(struct varlena *, value)));
	MemoryContextSwitchTo(caller);
	MemoryContextReset(visit->memory);
}

static void
visit_table_row(Relation index, ItemPointer tid, Datum *values, bool *nulls, bool alive UNUSED,
                void *visit)
{
	int column = columns_searched(index);

	visit_value(visit, *tid,
	            nulls[column] ? NULL : (struct varlena *) DatumGetPointer(values[column]));
}

static void
visit_run(Visit *visit, View *view, const Run *run)
{
	if (run->entry.state == RUN_SEGMENT && visit->visitor->visit_segment != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(visit->memory);
		Segment *segment = segment_open(view, run);

		visit->visitor->visit_segment(visit->visitor, segment);
		segment_release(segment);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(visit->memory);
	}
	else if (run->entry.state == RUN_LOG)
	{
		LogReader reader;
		PendingRow row;

		log_reader_init(&reader, view, run);
		while (!visit->visitor->done && log_reader_next(&reader, &row))
			visit_value(visit, row.tid, row.value);
	}
}

void
leaf_begin_visit(Leaf *leaf, Snapshot snapshot)
{
	View *view = NULL;

	/* First, so that a writer whose row the view lacks is sure to meet the lock. */
	PredicateLockRelation(leaf->table, snapshot);
	PredicateLockRelation(leaf->index, snapshot);
	if (index_serves_snapshot(leaf->index))
		view = format_open_search_view(leaf->index, snapshot);
	if (view != NULL && format_is_outdated(leaf->index, &view->directory->meta))
	{
		view_close(view);
		view = NULL;
	}
	leaf->visibility = visibility_begin(leaf->table, snapshot, view);
}

void
leaf_end_visit(Leaf *leaf)
{
	if (leaf->visibility->view != NULL)
		view_close(leaf->visibility->view);
	visibility_end(leaf->visibility);
}

void
index_visitor_visit_leaf(IndexVisitor *visitor, Leaf *leaf)
{
	Visit visit = {visitor, AllocSetContextCreate(CurrentMemoryContext, "sieve visit",
	                                              ALLOCSET_DEFAULT_SIZES)};
	View *view = leaf->visibility->view;

	visitor->format = format_of(leaf->index);
	visitor->leaf = leaf;
	visitor->visibility = leaf->visibility;
	if (view == NULL)
		scan_table_for_index(leaf, leaf->visibility->snapshot, visit_table_row, &visit);
	for (size_t i = 0; view != NULL && i < view->directory->runs.count && !visitor->done; i++)
		visit_run(&visit, view, &view->directory->runs.items[i]);
	MemoryContextDelete(visit.memory);
}

void
index_visitor_run(IndexVisitor *visitor, IndexArgument *argument)
{
	Snapshot snapshot = RegisterSnapshot(GetActiveSnapshot());

	for (int i = 0; i < list_length(argument->leaves.items) && !visitor->done; i++)
	{
		Leaf *leaf = list_nth(argument->leaves.items, i);

		leaf_begin_visit(leaf, snapshot);
		index_visitor_visit_leaf(visitor, leaf);
		leaf_end_visit(leaf);
	}
	UnregisterSnapshot(snapshot);
}
