/*
 * count_path.c
 *	  Finds an index that can count for a table, or for each of its partitions.
 */
#include "postgres.h"

#include "access/table.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/appendinfo.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"

#include "am/planner/cost.h"
#include "am/planner/count_path.h"
#include "am/planner/index_clauses.h"
#include "am/planner/scan_path.h"
#include "compat.h"

/* Finding rows all at once takes about this much of the time of finding them one by one. */
#define SHARE_OF_SCAN 0.5

/* A constraint of a parent by plain inheritance says nothing of its children. */
static bool
column_is_never_null(const RangeTblEntry *entry, AttrNumber column)
{
	Relation table;
	bool never;

	if (column <= 0 || (entry->inh && entry->relkind != RELKIND_PARTITIONED_TABLE))
		return false;
	table = table_open(entry->relid, NoLock);
	never = attribute_is_never_null(RelationGetDescr(table), column - 1);
	table_close(table, NoLock);
	return never;
}

bool
counts_every_row(PlannerInfo *root, const RelOptInfo *table, Oid aggregate, List *arguments)
{
	Node *argument;

	if (aggregate != F_COUNT_ANY)
		return aggregate == F_COUNT_;
	argument = linitial(arguments);
	if (IsA(argument, TargetEntry))
		argument = (Node *) ((TargetEntry *) argument)->expr;
	if (IsA(argument, Const))
		return !((Const *) argument)->constisnull;
	return IsA(argument, Var) &&
	       column_is_never_null(planner_rt_fetch(table->relid, root), ((Var *) argument)->varattno);
}

static Path *
count_by_index(PlannerInfo *root, IndexOptInfo *index, PathTarget *target, double groups)
{
	List *clauses = index_is_usable(index) ? index_find_clauses(root, index) : NIL;
	IndexPath *rows;
	Path *path;

	if (clauses == NIL || index_search_conditions(index, clauses) == NIL ||
	    !filters_can_compute(root, index, (Node *) target->exprs) ||
	    !filters_can_test_the_rest(root, index, clauses))
		return NULL;
	rows = create_index_path(root, index, clauses, NIL, NIL, NIL, ForwardScanDirection, true, NULL,
	                         1, false);
	cost_discount_for_toast(root, rows);
	path = scan_path_create(rows, (ScanPlan){.output = OUTPUT_COUNTS});
	path->pathtarget = target;
	path->rows = clamp_row_est(Min(rows->path.rows, groups));
	path->parallel_safe &= is_parallel_safe(root, (Node *) target->exprs);

	/* No tuple is made of a row that is counted. */
	path->total_cost -=
		Min((rows->path.rows - path->rows) * cpu_tuple_cost, path->total_cost - path->startup_cost);
	path->startup_cost = path->total_cost *= SHARE_OF_SCAN;
	return path;
}

static bool
has_subquery_for_each_row(Node *node, void *state)
{
	return node != NULL && ((IsA(node, SubPlan) && !((SubPlan *) node)->useHashTable) ||
	                        expression_tree_walker(node, has_subquery_for_each_row, state));
}

/*
 * The target, and whatever is not tested in the index, is computed once for all the rows of a
 * count. Whether a subquery is volatile can no longer be told.
 */
static bool
is_same_for_equal_rows(List *expressions)
{
	return !contain_volatile_functions((Node *) expressions) &&
	       !expression_returns_set((Node *) expressions) &&
	       !has_subquery_for_each_row((Node *) expressions, NULL);
}

static Path *
count_table(PlannerInfo *root, RelOptInfo *table, PathTarget *target, double groups)
{
	Path *best = NULL;
	ListCell *cell;

	if (planner_rt_fetch(table->relid, root)->tablesample != NULL ||
	    !is_same_for_equal_rows(extract_actual_clauses(table->baserestrictinfo, false)))
		return NULL;
	foreach (cell, table->indexlist)
	{
		Path *path = count_by_index(root, lfirst(cell), target, groups);

		if (path != NULL && (best == NULL || path->total_cost < best->total_cost))
			best = path;
	}
	return best;
}

static Path *
count_partitions(PlannerInfo *root, RelOptInfo *table, PathTarget *target, double groups)
{
	List *paths = NIL;
	AppendPath *append;
	ListCell *cell;

	foreach (cell, root->append_rel_list)
	{
		AppendRelInfo *link = lfirst(cell);
		RelOptInfo *child = root->simple_rel_array[link->child_relid];
		PathTarget *translated;

		if (link->parent_relid != table->relid || child == NULL || IS_DUMMY_REL(child))
			continue;
		translated = copy_pathtarget(target);
		translated->exprs = (List *) adjust_appendrel_attrs(root, (Node *) target->exprs, 1, &link);
		paths = lappend(paths, count_path_create(root, child, translated, groups));
		if (llast(paths) == NULL)
			return NULL;
	}
	if (paths == NIL)
		return NULL;
	append = create_append_path(root, table, paths, NIL, NIL, NULL, 0, false, -1);
	append->path.pathtarget = target;
	return &append->path;
}

Path *
count_path_create(PlannerInfo *root, RelOptInfo *table, PathTarget *target, double groups)
{
	check_stack_depth();
	if (!enable_indexonlyscan || !IS_SIMPLE_REL(table) || table->rtekind != RTE_RELATION ||
	    IS_DUMMY_REL(table) || !bms_is_empty(table->lateral_relids) ||
	    !is_same_for_equal_rows(target->exprs))
		return NULL;
	return (planner_rt_fetch(table->relid, root)->inh ? count_partitions
	                                                  : count_table)(root, table, target, groups);
}
