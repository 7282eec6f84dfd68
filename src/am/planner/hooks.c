/*
 * hooks.c
 *	  The planner hooks, which add the paths that the server would not make by itself.
 *
 * The planner opens a table's indexes before it makes paths, and that loads this library. So the
 * hooks for paths are in place whenever there is an index for them. The one around the whole
 * planner can miss a session's first statement, which is then only slower.
 */
#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "optimizer/planner.h"

#include "am/executor/total_node.h"
#include "am/planner/argument_estimates.h"
#include "am/planner/cost.h"
#include "am/planner/grouping_path.h"
#include "am/planner/hooks.h"
#include "am/planner/index_clauses.h"
#include "am/planner/ordered_path.h"
#include "am/planner/scan_path.h"
#include "am/planner/total_path.h"

static get_relation_info_hook_type previous_relation_info_hook;
static set_rel_pathlist_hook_type previous_pathlist_hook;
static create_upper_paths_hook_type previous_upper_paths_hook;
static planner_hook_type previous_planner_hook;

/* More than making any custom plan costs. */
#define BLIND_PLAN_COST 1e7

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

		if (index_format(index) == NULL)
			continue;
		index->amcanorderbyop = false;
		index->amsearchnulls = index->amoptionalkey = index->ncolumns > 1;
	}
}

/* NULL unless the path scans one index, and is not the inner side of a join. */
static IndexPath *
index_path_of(Path *path)
{
	if (!bms_equal(PATH_REQ_OUTER(path), path->parent->lateral_relids))
		return NULL;
	if (IsA(path, BitmapHeapPath))
		path = ((BitmapHeapPath *) path)->bitmapqual;
	return IsA(path, IndexPath) ? (IndexPath *) path : NULL;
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
		return index_path_of(path) != NULL ? index_path_of(path)->indexinfo != index
		                                   : path->pathtype != T_SeqScan;
	}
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
	if (cost_discount_for_toast(root, path))
		add_path(index->rel, &path->path);
}

/*
 * For conditions that the planner has not matched: those that are respelled, or not leakproof. Its
 * own paths on the index, which lack them, give way.
 */
static void
add_respelled_paths(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	RelOptInfo *table = index->rel;
	bool is_respelled = false;
	bool is_index_only = false;
	IndexPath *path;
	ListCell *cell;

	foreach (cell, clauses)
		is_respelled |= !index_clause_is_plain(index, lfirst(cell));
	if (!is_respelled || index_search_conditions(index, clauses) == NIL)
		return;
	foreach (cell, table->pathlist)
		if ((path = index_path_of(lfirst(cell))) != NULL && path->indexinfo == index)
		{
			is_index_only |= path->path.pathtype == T_IndexOnlyScan;
			table->pathlist = foreach_delete_current(table->pathlist, cell);
		}
	path = create_index_path(root, index, clauses, NIL, NIL, NIL, ForwardScanDirection,
	                         is_index_only, table->lateral_relids, 1, false);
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
add_index_paths(PlannerInfo *root, IndexOptInfo *index)
{
	List *clauses;
	Path *path;

	if (index->indpred != NIL)
		drop_implied_conditions(root, index);
	clauses = index_find_clauses(root, index);
	add_respelled_paths(root, index, clauses);
	if (clauses != NIL)
		add_toast_path(root, index, clauses);
	if ((path = filter_only_path_create(root, index, clauses)) != NULL)
		add_path(index->rel, path);

	/* Sorting short values is quicker than draining an ordered scan. */
	if (total_needs_all_rows(root, index, clauses) && !index_has_toasted_values(index))
		return;
	if ((path = ordered_path_create(root, index, clauses)) != NULL)
		add_path(index->rel, path);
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
		if (index_is_usable(lfirst(cell)))
			add_index_paths(root, lfirst(cell));
}

static void
add_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input, RelOptInfo *output,
                void *extra)
{
	if (previous_upper_paths_hook != NULL)
		previous_upper_paths_hook(root, stage, input, output, extra);
	if (stage == UPPERREL_GROUP_AGG)
		add_grouping_path(root, input, output, extra);
	else if (stage == UPPERREL_WINDOW)
		add_total_paths(root, input, output);
}

/*
 * Which plan is best for a search depends on how common its words are, and the wrong one can be a
 * thousand times slower. So a generic plan is made to look too dear to keep, unless it ranks
 * or counts in the index, which is right for any words.
 */
static PlannedStmt *
plan_statement(Query *query, const char *text, int options, ParamListInfo parameters)
{
	Blindness outer = plan_blindness;
	PlannedStmt *statement;

	plan_blindness = (Blindness){false, false};
	statement = (previous_planner_hook != NULL ? previous_planner_hook : standard_planner)(
		query, text, options, parameters);
	if (plan_blindness.lacks_argument && !plan_blindness.suits_any_argument)
		statement->planTree->total_cost += BLIND_PLAN_COST;
	plan_blindness = outer;
	return statement;
}

void
planner_install_hooks(void)
{
	RegisterCustomScanMethods(&scan_plan_methods);
	RegisterCustomScanMethods(&total_plan_methods);
	previous_upper_paths_hook = create_upper_paths_hook;
	create_upper_paths_hook = add_upper_paths;
	previous_planner_hook = planner_hook;
	planner_hook = plan_statement;
	previous_relation_info_hook = get_relation_info_hook;
	get_relation_info_hook = describe_indexes;
	previous_pathlist_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = add_paths;
}
