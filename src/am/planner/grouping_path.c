/*
 * grouping_path.c
 *	  Treats an index's counts as partial aggregates, so that HAVING, spilling to disk and every
 *	  kind of grouping stay the server's.
 */
#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/planner.h"
#include "optimizer/prep.h"
#include "optimizer/tlist.h"
#include "utils/selfuncs.h"

#include "am/planner/count_path.h"
#include "am/planner/grouping_path.h"
#include "am/planner/total_path.h"
#include "compat.h"

static bool
is_plain_count(PlannerInfo *root, const RelOptInfo *table, const Aggref *call)
{
	return call->aggdistinct == NIL && call->aggorder == NIL && call->aggfilter == NULL &&
	       counts_every_row(root, table, call->aggfnoid, call->args);
}

/*
 * The table's target has what is grouped by, and the columns of everything else. Those that were
 * only there to be counted are left out. NULL if there is any other aggregate.
 */
static PathTarget *
make_partial_target(PlannerInfo *root, const RelOptInfo *table, const RelOptInfo *grouped,
                    Node *having)
{
	PathTarget *target = create_empty_pathtarget();
	List *used = pull_var_clause((Node *) list_make2(grouped->reltarget->exprs, having),
	                             PVC_INCLUDE_AGGREGATES | PVC_RECURSE_WINDOWFUNCS |
	                                 PVC_INCLUDE_PLACEHOLDERS);
	List *counted = NIL;
	List *counts = NIL;
	ListCell *cell;

	foreach (cell, used)
		if (IsA(lfirst(cell), Aggref))
		{
			Aggref *count = copyObject(lfirst_node(Aggref, cell));

			if (!is_plain_count(root, table, count))
				return NULL;
			mark_partial_aggref(count, AGGSPLIT_INITIAL_SERIAL);
			counts = lappend(counts, count);
			counted = list_concat(counted, get_tlist_exprs(count->args, true));
		}
	foreach (cell, table->reltarget->exprs)
	{
		Index reference =
			get_pathtarget_sortgroupref(table->reltarget, foreach_current_index(cell));

		if (reference != 0 || !list_member(counted, lfirst(cell)) ||
		    list_member(used, lfirst(cell)))
			add_column_to_pathtarget(target, lfirst(cell), reference);
	}
	add_new_columns_to_pathtarget(target, counts);
	return set_pathtarget_cost_width(root, target);
}

static void
add_plain_grouping(PlannerInfo *root, RelOptInfo *grouped, Path *counts,
                   const GroupPathExtraData *extra)
{
	List *keys = root_group_clause(root);
	double groups = ((Path *) linitial(grouped->pathlist))->rows;
	AggClauseCosts costs = {0};

	get_agg_clause_costs(root, AGGSPLIT_FINAL_DESERIAL, &costs);
	if (root->parse->groupClause == NIL)
		add_path(grouped, (Path *) create_agg_path(root, grouped, counts, grouped->reltarget,
		                                           AGG_PLAIN, AGGSPLIT_FINAL_DESERIAL, NIL,
		                                           (List *) extra->havingQual, &costs, 1));
	else if (grouping_is_hashable(keys) && keys != NIL)
		add_path(grouped, (Path *) create_agg_path(root, grouped, counts, grouped->reltarget,
		                                           AGG_HASHED, AGGSPLIT_FINAL_DESERIAL, keys,
		                                           (List *) extra->havingQual, &costs, groups));
	if (root->parse->groupClause == NIL || !grouping_is_sortable(keys))
		return;
	if (root->group_pathkeys != NIL)
		counts = (Path *) create_sort_path(root, grouped, counts, root->group_pathkeys, -1);
	add_path(grouped, (Path *) create_agg_path(root, grouped, counts, grouped->reltarget,
	                                           AGG_SORTED, AGGSPLIT_FINAL_DESERIAL, keys,
	                                           (List *) extra->havingQual, &costs, groups));
}

/*
 * The node above the aggregation finds its columns by their expressions. That fails for a constant
 * key, and for two columns that are spelled alike but can differ.
 */
static bool
columns_are_distinct(const PathTarget *target)
{
	List *seen = NIL;
	ListCell *cell;

	foreach (cell, target->exprs)
	{
		if (list_member(seen, lfirst(cell)) || contain_volatile_functions(lfirst(cell)) ||
		    (IsA(lfirst(cell), Const) &&
		     get_pathtarget_sortgroupref(target, foreach_current_index(cell)) != 0))
			return false;
		seen = lappend(seen, lfirst(cell));
	}
	return true;
}

/* The server has arranged the sets for its own path, which sorts unless it only hashes. */
static void
add_grouping_sets(PlannerInfo *root, RelOptInfo *grouped, Path *counts)
{
	const GroupingSetsPath *own = linitial(grouped->pathlist);
	AggClauseCosts costs = {0};

	if (!IsA(own, GroupingSetsPath) || !columns_are_distinct(grouped->reltarget))
		return;
	get_agg_clause_costs(root, AGGSPLIT_FINAL_DESERIAL, &costs);
	if (root->group_pathkeys != NIL && own->aggstrategy != AGG_HASHED)
		counts = (Path *) create_sort_path(root, grouped, counts, root->group_pathkeys, -1);
	add_path(grouped, total_path_combining(grouping_sets_path(root, grouped, counts, own->qual,
	                                                          own->aggstrategy, own->rollups,
	                                                          &costs, own->path.rows)));
}

void
add_grouping_path(PlannerInfo *root, RelOptInfo *table, RelOptInfo *grouped,
                  const GroupPathExtraData *extra)
{
	PathTarget *target;
	Path *counts;

	if (!root->parse->hasAggs || !IS_SIMPLE_REL(table) || table->rtekind != RTE_RELATION ||
	    grouped->pathlist == NIL)
		return;
	target = make_partial_target(root, table, grouped, extra->havingQual);
	counts = target != NULL ? count_path_create(root, table, target,
	                                            ((Path *) linitial(grouped->pathlist))->rows)
	                        : NULL;
	if (counts != NULL && root->parse->groupingSets != NIL)
		add_grouping_sets(root, grouped, counts);
	else if (counts != NULL)
		add_plain_grouping(root, grouped, counts, extra);
}
