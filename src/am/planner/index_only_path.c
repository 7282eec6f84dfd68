/*
 * index_only_path.c
 *	  Claims that the searched column can be returned, where only a recheck could want it.
 *
 * am/scan/index_only.c gets it from the table in that case.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"

#include "am/format.h"
#include "am/planner/index_clauses.h"
#include "am/planner/index_only_path.h"
#include "am/planner/ordered_path.h"

static bool
are_all_filters(const IndexOptInfo *index, int searched, Bitmapset *columns)
{
	for (int column = 0; column < index->ncolumns; column++)
		if (index->indexkeys[column] != 0 && index->indexkeys[column] != index->indexkeys[searched])
			columns = bms_del_member(columns,
			                         index->indexkeys[column] - FirstLowInvalidHeapAttributeNumber);
	return bms_is_empty(columns);
}

/* A searched expression that is made of filter columns could be taken from the scan too. */
static bool
needs_only_filters(const IndexOptInfo *index, int searched, List *clauses)
{
	Bitmapset *needed = NULL;
	Bitmapset *in_searched = NULL;
	ListCell *cell;

	pull_varattnos((Node *) index->rel->reltarget->exprs, index->rel->relid, &needed);
	foreach (cell, index->indrestrictinfo)
		if (!is_redundant_with_indexclauses(lfirst(cell), clauses))
			pull_varattnos((Node *) lfirst_node(RestrictInfo, cell)->clause, index->rel->relid,
			               &needed);
	pull_varattnos(list_nth(index->indextlist, searched), index->rel->relid, &in_searched);
	return are_all_filters(index, searched, needed) &&
	       !are_all_filters(index, searched, in_searched);
}

IndexPath *
index_only_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	int searched = index_searched_column(index);
	IndexOptInfo *returning;
	const Format *format;

	if (!enable_indexonlyscan || index->canreturn[searched] ||
	    index_search_conditions(index, clauses) == NIL ||
	    !needs_only_filters(index, searched, clauses) || !index_may_compute_expression(root, index))
		return NULL;
	format = format_of_routine(GetIndexAmRoutineByAmId(index->relam, false));
	if (format->holds_texts || format->search->only_filters)
		return NULL;
	returning = memcpy(palloc(sizeof(IndexOptInfo)), index, sizeof(IndexOptInfo));
	returning->canreturn =
		memset(palloc(index->ncolumns * sizeof(bool)), true, index->ncolumns * sizeof(bool));
	return create_index_path(root, returning, clauses, NIL, NIL, NIL, ForwardScanDirection, true,
	                         index->rel->lateral_relids, 1, false);
}
