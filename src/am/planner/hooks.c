/*
 * hooks.c
 *	  The planner hooks, and the paths for toasted values and for operators such as citext's.
 *
 * The planner opens a table's indexes before it makes paths, and that loads this library. So the
 * hooks for paths are in place whenever there is an index for them. The one around the whole
 * planner can miss a session's first statement, which is then only slower.
 */
#include "postgres.h"

#include "access/genam.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "optimizer/planner.h"

#include "am/callbacks.h"
#include "am/columns.h"
#include "am/planner/argument_estimates.h"
#include "am/planner/cost.h"
#include "am/planner/hooks.h"
#include "am/planner/index_clauses.h"
#include "am/planner/index_only_path.h"
#include "am/planner/known_distances.h"
#include "am/planner/ordered_path.h"

static get_relation_info_hook_type previous_relation_info_hook;
static set_rel_pathlist_hook_type previous_pathlist_hook;
static planner_hook_type previous_planner_hook;

/* More than making any custom plan costs. */
#define BLIND_PLAN_COST 1e7

static bool
is_sieve_index(const IndexOptInfo *index)
{
	return (void *) index->amcostestimate == (void *) am_estimate_cost;
}

/*
 * One operator class holds the operators of all the filters' types. The planner is shown each
 * column's btree family instead, which it knows how to match.
 */
static void
describe_filters(IndexOptInfo *info)
{
	Relation index = index_open(info->indexoid, NoLock);
	FilterColumn filter;

	for (int column = 0; column < info->nkeycolumns; column++)
		if (columns_describe_filter(index, column, &filter))
		{
			info->opfamily[column] = filter.family;
			info->opcintype[column] = filter.type;
		}
	info->amsearchnulls = true;
	info->amoptionalkey = true;
	index_close(index, NoLock);
}

/*
 * The planner would order by any number of distances, by arguments that a scan cannot compute, and
 * with no regard for row-level security. So ordered paths are left to ordered_path.c.
 */
static void
describe_indexes(PlannerInfo *root, Oid relation, bool has_children, RelOptInfo *table)
{
	ListCell *cell;

	if (previous_relation_info_hook != NULL)
		previous_relation_info_hook(root, relation, has_children, table);
	foreach (cell, table->indexlist)
	{
		IndexOptInfo *index = lfirst(cell);

		if (!is_sieve_index(index))
			continue;
		index->amcanorderbyop = false;
		if (index->ncolumns > 1 && !index->hypothetical)
			describe_filters(index);
	}
}

/* The list is in order of cost. */
static bool
another_index_is_cheapest(const IndexOptInfo *index)
{
	ListCell *cell;

	foreach (cell, index->rel->pathlist)
	{
		Path *path = lfirst(cell);

		if (!bms_equal(PATH_REQ_OUTER(path), index->rel->lateral_relids))
			continue;
		if (IsA(path, BitmapHeapPath))
			path = ((BitmapHeapPath *) path)->bitmapqual;
		return IsA(path, IndexPath) ? ((IndexPath *) path)->indexinfo != index
		                            : path->pathtype != T_SeqScan;
	}
	return true;
}

/*
 * The planner takes a table of huge values to be as small as its own pages, so what it adds to an
 * index's cost for fetching rows can by itself exceed the cost of a sequential scan. This gives a
 * path the cost that the estimated times call for, if that is less.
 */
static bool
discount_for_toast(PlannerInfo *root, IndexPath *path)
{
	Cost cost;

	if (!enable_indexscan || !index_has_toasted_values(path->indexinfo))
		return false;
	cost = cost_in_proportion_to_time(root, path);
	if (cost >= path->path.total_cost)
		return false;
	path->path.startup_cost *= cost / path->path.total_cost;
	path->path.total_cost = cost;
	return true;
}

static void
add_toast_path(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	IndexPath *path;

	if (!index_has_toasted_values(index) || another_index_is_cheapest(index))
		return;
	path = create_index_path(root, index, clauses, NIL, NIL, NIL, ForwardScanDirection, false,
	                         index->rel->lateral_relids, 1, false);
	if (discount_for_toast(root, path))
		add_path(index->rel, &path->path);
}

/* The planner has made no path for a condition that had to be spelled with another operator. */
static void
add_respelled_paths(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	RelOptInfo *table = index->rel;
	bool is_respelled = false;
	IndexPath *path;
	ListCell *cell;

	foreach (cell, index_search_conditions(index, clauses))
		is_respelled |= !list_member_ptr(index->indrestrictinfo, lfirst(cell));
	if (!is_respelled)
		return;
	path = create_index_path(root, index, clauses, NIL, NIL, NIL, ForwardScanDirection, false,
	                         table->lateral_relids, 1, false);
	add_path(table, (Path *) create_bitmap_heap_path(root, table, &path->path,
	                                                 table->lateral_relids, 1, 0));
	add_path(table, &path->path);
}

/*
 * Since an index of one column says that it needs a key, the planner makes no path without one. For
 * the same reason it keeps the conditions that a partial index implies, which can go now.
 */
static void
drop_implied_conditions(PlannerInfo *root, IndexOptInfo *index)
{
	index->amoptionalkey = true;
	check_index_predicates(root, index->rel);
	index->amoptionalkey = index->ncolumns > 1;
}

static void
add_paths(PlannerInfo *root, RelOptInfo *table, Index number, RangeTblEntry *entry)
{
	ListCell *cell;

	if (previous_pathlist_hook != NULL)
		previous_pathlist_hook(root, table, number, entry);
	if (entry->inh || entry->tablesample != NULL || IS_DUMMY_REL(table))
		return;
	foreach (cell, table->indexlist)
	{
		IndexOptInfo *index = lfirst(cell);
		IndexPath *ordered;
		IndexPath *index_only;
		List *clauses;

		if (!is_sieve_index(index) || (index->indpred != NIL && !index->predOK))
			continue;
		if (index->indpred != NIL)
			drop_implied_conditions(root, index);
		clauses = index_find_clauses(root, index);
		add_respelled_paths(root, index, clauses);
		if (clauses != NIL)
			add_toast_path(root, index, clauses);
		index_only = index_only_path_create(root, index, clauses);
		if (index_only != NULL)
		{
			discount_for_toast(root, index_only);
			add_path(table, &index_only->path);
		}
		ordered = ordered_path_create(root, index, clauses);
		if (ordered == NULL)
			continue;
		discount_for_toast(root, ordered);
		add_path(table, &ordered->path);
	}
}

/*
 * Which plan is best for a search depends on how common its words are, and the wrong one can be a
 * thousand times slower. So a generic plan is made to look too dear to keep, unless it takes rows
 * in rank order from the index, which is right for any words.
 */
static PlannedStmt *
plan_statement(Query *query, const char *text, int options, ParamListInfo parameters)
{
	bool outer_was_unknown = argument_was_unknown;
	PlannedStmt *statement;

	argument_was_unknown = false;
	statement = (previous_planner_hook != NULL ? previous_planner_hook : standard_planner)(
		query, text, options, parameters);
	if (!known_distances_use(statement) && argument_was_unknown)
		statement->planTree->total_cost += BLIND_PLAN_COST;
	argument_was_unknown = outer_was_unknown;
	return statement;
}

void
planner_install_hooks(void)
{
	previous_planner_hook = planner_hook;
	planner_hook = plan_statement;
	previous_relation_info_hook = get_relation_info_hook;
	get_relation_info_hook = describe_indexes;
	previous_pathlist_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = add_paths;
}
