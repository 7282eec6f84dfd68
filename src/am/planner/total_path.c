/*
 * total_path.c
 *	  Gives count(*) OVER () a scan of its own, so that the rows beside it can be a top k.
 */
#include "postgres.h"

#include "catalog/pg_aggregate.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/tlist.h"
#include "utils/fmgroids.h"

#include "am/executor/total_node.h"
#include "am/planner/count_path.h"
#include "am/planner/scan_path.h"
#include "am/planner/total_path.h"
#include "compat.h"

static Aggref *
make_count(AggSplit split)
{
	Aggref *count = makeNode(Aggref);

	count->aggfnoid = F_COUNT_;
	count->aggtype = count->aggtranstype = INT8OID;
	count->aggstar = true;
	count->aggkind = AGGKIND_NORMAL;
	count->aggsplit = split;
	count->aggno = count->aggtransno = count->location = -1;
	return count;
}

/* A one-time filter cannot come between, as only scans and joins get those. */
static void
make_combining(Agg *aggregation)
{
	ListCell *cell;

	aggregation->aggsplit = AGGSPLIT_FINAL_DESERIAL;
	foreach (cell, aggregation->chain)
		lfirst_node(Agg, cell)->aggsplit = AGGSPLIT_FINAL_DESERIAL;
}

/* The path's custom_private has its window functions. */
static Plan *
plan_total(PlannerInfo *root UNUSED, RelOptInfo *relation UNUSED, CustomPath *path, List *output,
           List *restrictions UNUSED, List *children)
{
	CustomScan *node = makeNode(CustomScan);
	Plan *rows = linitial(children);

	if (path->custom_private == NIL)
		make_combining(castNode(Agg, rows));
	node->scan.plan.targetlist = output;
	node->custom_scan_tlist = add_to_flat_tlist(copyObject(rows->targetlist), path->custom_private);
	node->custom_plans = children;
	node->custom_private = list_make1(make_count(AGGSPLIT_SIMPLE));
	node->flags = path->flags;
	node->methods = &total_plan_methods;
	return &node->scan.plan;
}

static const CustomPathMethods total_path_methods = {.CustomName = "Sieve Total",
                                                     .PlanCustomPath = plan_total};

static CustomPath *
pass_on(const Path *rows, RelOptInfo *parent)
{
	CustomPath *path = makeNode(CustomPath);

	path->path = *rows;
	path->path.type = T_CustomPath;
	path->path.pathtype = T_CustomScan;
	path->path.parent = parent;
	path->path.parallel_aware = false;
	path->path.parallel_safe &= parent->consider_parallel;
	path->flags = CUSTOMPATH_SUPPORT_PROJECTION;
	path->custom_paths = list_make1(unconstify(Path *, rows));
	path->methods = &total_path_methods;
	return path;
}

Path *
total_path_combining(GroupingSetsPath *grouping)
{
	return &pass_on(&grouping->path, grouping->path.parent)->path;
}

static bool
is_whole_result(const WindowClause *window)
{
	return window->partitionClause == NIL && window->orderClause == NIL &&
	       !(window->frameOptions & FRAMEOPTION_NONDEFAULT);
}

/*
 * A condition on a window function that the server has moved into its window is no longer
 * elsewhere.
 */
static List *
find_totals(PlannerInfo *root, const RelOptInfo *table)
{
	List *totals = NIL;
	ListCell *cell;

	if (root->parse->hasAggs || root->parse->groupClause != NIL ||
	    root->parse->groupingSets != NIL || root->hasHavingQual ||
	    table->reloptkind != RELOPT_BASEREL || table->rtekind != RTE_RELATION)
		return NIL;
	foreach (cell, root->parse->windowClause)
		if (!is_whole_result(lfirst(cell)) ||
		    window_has_run_condition(lfirst_node(WindowClause, cell)))
			return NIL;
	foreach (cell, pull_var_clause((Node *) root->processed_tlist, PVC_INCLUDE_WINDOWFUNCS |
	                                                                   PVC_RECURSE_AGGREGATES |
	                                                                   PVC_INCLUDE_PLACEHOLDERS))
	{
		WindowFunc *call = lfirst(cell);

		if (!IsA(call, WindowFunc))
			continue;
		if (call->aggfilter != NULL || call_has_run_condition(call) ||
		    !counts_every_row(root, table, call->winfnoid, call->args))
			return NIL;
		totals = list_append_unique(totals, call);
	}
	return totals;
}

bool
total_needs_all_rows(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	ListCell *cell;

	foreach (cell, root->parse->windowClause)
		if (is_whole_result(lfirst(cell)))
			return !enable_indexonlyscan || bms_num_members(root->all_baserels) > 1 ||
			       find_totals(root, find_base_rel(
										 root, bms_singleton_member(root->all_baserels))) == NIL ||
			       !filters_can_test_the_rest(root, index, clauses);
	return false;
}

/* So that a rank is taken from the scan that ordered by it. */
static Path *
with_sort_keys(PlannerInfo *root, Path *rows, const PathTarget *wanted)
{
	PathTarget *target = copy_pathtarget(rows->pathtarget);
	ListCell *cell;

	foreach (cell, wanted->exprs)
		if (get_pathtarget_sortgroupref(wanted, foreach_current_index(cell)) != 0 &&
		    !contain_window_function(lfirst(cell)) && !contain_volatile_functions(lfirst(cell)) &&
		    !expression_returns_set(lfirst(cell)))
			add_new_column_to_pathtarget(target, lfirst(cell));
	return (Path *) create_projection_path(root, rows->parent, rows,
	                                       set_pathtarget_cost_width(root, target));
}

void
add_total_paths(PlannerInfo *root, RelOptInfo *table, RelOptInfo *windowed)
{
	List *totals = windowed->pathlist != NIL ? find_totals(root, table) : NIL;
	PathTarget *count = create_empty_pathtarget();
	PathTarget *target;
	Path *counts;
	ListCell *cell;

	if (totals == NIL)
		return;
	add_column_to_pathtarget(count, (Expr *) make_count(AGGSPLIT_INITIAL_SERIAL), 0);
	counts = count_path_create(root, table, set_pathtarget_cost_width(root, count), 1);
	if (counts == NULL)
		return;
	target = ((Path *) linitial(windowed->pathlist))->pathtarget;

	/* The server takes a window to give its first row early, but these have to read every row. */
	foreach (cell, windowed->pathlist)
		((Path *) lfirst(cell))->startup_cost = ((Path *) lfirst(cell))->total_cost;
	foreach (cell, table->pathlist)
	{
		CustomPath *path = pass_on(with_sort_keys(root, lfirst(cell), target), windowed);

		/*
		 * Beside a scan of the same index, a count adds little. Charging for it would favour the
		 * window whenever few rows are expected, and that is far slower if there are many.
		 */
		Cost counting = IsA(lfirst(cell), CustomPath) ? 0 : counts->total_cost;

		path->path.pathtarget = target;
		path->path.startup_cost += counting;
		path->path.total_cost += counting;
		path->path.parallel_safe &= counts->parallel_safe;
		path->custom_paths = lappend(path->custom_paths, counts);
		path->custom_private = totals;
		add_path(windowed, &path->path);
	}
}
