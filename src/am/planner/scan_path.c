/*
 * scan_path.c
 *	  Makes a Sieve Scan of its path, and decides where each column of its scan tuple comes from.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/tlist.h"

#include "am/format.h"
#include "am/planner/argument_estimates.h"
#include "am/planner/cost.h"
#include "am/planner/index_clauses.h"
#include "am/planner/scan_path.h"
#include "compat.h"
#include "match/operators.h"

typedef struct ScanPath
{
	CustomPath path;
	IndexPath *index_path;
	ScanPlan plan;
} ScanPath;

/* A scan tuple in the making. */
typedef struct Layout
{
	IndexOptInfo *index;
	int searched;
	bool takes_columns;     /* from the index's filters */
	bool takes_expressions; /* the same */
	List *entries;
	List *sources;
} Layout;

static Layout
layout_create(PlannerInfo *root, IndexOptInfo *index, bool takes_filters)
{
	return (Layout){index, index_searched_column(index), takes_filters,
	                .takes_expressions =
	                    takes_filters && index_may_compute_expression(root, index)};
}

static void
add_column(Layout *layout, Node *expression, int source)
{
	if (tlist_member((Expr *) expression, layout->entries) != NULL)
		return;
	layout->entries =
		lappend(layout->entries,
	            makeTargetEntry(copyObject((Expr *) expression),
	                            (AttrNumber) (list_length(layout->entries) + 1), NULL, false));
	layout->sources = lappend_int(layout->sources, source);
}

/* The filter column that is that very expression, or else FROM_TABLE. */
static int
find_filter(const Layout *layout, Node *expression)
{
	if (IsA(expression, RelabelType) ||
	    !(IsA(expression, Var) ? layout->takes_columns : layout->takes_expressions))
		return FROM_TABLE;
	for (int column = 0; column < layout->index->ncolumns; column++)
		if (column != layout->searched && match_index_to_operand(expression, column, layout->index))
			return column;
	return FROM_TABLE;
}

/* Adds all that an expression is computed from. */
static bool
add_inputs(Node *node, void *state)
{
	Layout *layout = state;

	if (node == NULL)
		return false;
	if (IsA(node, Aggref))
		add_column(layout, node, FROM_COUNT);
	else if (IsA(node, Var) ? ((Var *) node)->varno == (int) layout->index->rel->relid
	                        : !IsA(node, List) && find_filter(layout, node) != FROM_TABLE)
		add_column(layout, node, find_filter(layout, node));
	else
		return expression_tree_walker(node, add_inputs, layout);
	return false;
}

bool
filters_can_compute(PlannerInfo *root, IndexOptInfo *index, Node *expression)
{
	Layout layout = layout_create(root, index, true);

	add_inputs(expression, &layout);
	return !list_member_int(layout.sources, FROM_TABLE);
}

static bool
is_left_to_test(IndexOptInfo *index, List *clauses, RestrictInfo *restriction)
{
	bool is_implied = list_member_ptr(index->rel->baserestrictinfo, restriction) &&
	                  !list_member_ptr(index->indrestrictinfo, restriction);

	return !restriction->pseudoconstant && !is_implied &&
	       !is_redundant_with_indexclauses(restriction, clauses);
}

bool
filters_can_test_the_rest(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	ListCell *cell;

	foreach (cell, index->indrestrictinfo)
		if (is_left_to_test(index, clauses, lfirst(cell)) &&
		    !filters_can_compute(root, index, (Node *) lfirst_node(RestrictInfo, cell)->clause))
			return false;
	return true;
}

typedef struct RankSearch
{
	Layout *layout;
	List *arguments; /* of the order's own call */
} RankSearch;

/* A partition's column is spelled otherwise than in the statement, so only the type is compared. */
static bool
add_ranks(Node *node, void *state)
{
	RankSearch *search = state;
	List *arguments;
	Node *call;

	if (node == NULL)
		return false;
	arguments = IsA(node, FuncExpr) ? ((FuncExpr *) node)->args
	            : IsA(node, OpExpr) ? ((OpExpr *) node)->args
	                                : NIL;
	if (list_length(arguments) != 2 || exprType(node) != FLOAT8OID ||
	    !equal(lsecond(arguments), lsecond(search->arguments)) ||
	    exprType(linitial(arguments)) != exprType(linitial(search->arguments)))
		return expression_tree_walker(node, add_ranks, search);
	call = copyObject(node);
	if (IsA(call, FuncExpr) && function_is_rank(((FuncExpr *) call)->funcid))
	{
		((FuncExpr *) call)->args = search->arguments;
		add_column(search->layout, call, FROM_RANK);
	}
	else if (IsA(call, OpExpr) && function_is_distance(((OpExpr *) call)->opfuncid))
	{
		((OpExpr *) call)->args = search->arguments;
		add_column(search->layout, call, FROM_DISTANCE);
	}
	return false;
}

static void
list_conditions(ScanPlan *plan, List *clauses)
{
	ListCell *cell;

	foreach (cell, clauses)
	{
		const IndexClause *clause = lfirst(cell);

		plan->conditions =
			lappend(plan->conditions, linitial_node(RestrictInfo, clause->indexquals)->clause);
		plan->condition_columns = lappend_int(plan->condition_columns, clause->indexcol);
	}
}

/* A one-time filter goes in a node above, which then computes the output from the scan's. */
static List *
offer_ranks(List *output, const Layout *layout)
{
	ListCell *source;
	ListCell *entry;

	forboth (source, layout->sources, entry, layout->entries)
		if (lfirst_int(source) == FROM_RANK || lfirst_int(source) == FROM_DISTANCE)
			output = add_to_flat_tlist(output, list_make1(lfirst_node(TargetEntry, entry)->expr));
	return output;
}

static Plan *
plan_scan(PlannerInfo *root, RelOptInfo *table, CustomPath *path, List *output, List *restrictions,
          List *children UNUSED)
{
	const IndexPath *index_path = ((ScanPath *) path)->index_path;
	ScanPlan plan = ((ScanPath *) path)->plan;
	Layout layout = layout_create(root, index_path->indexinfo, plan.output != OUTPUT_ROWS);
	CustomScan *node = makeNode(CustomScan);
	bool is_gated = false;
	ListCell *cell;

	foreach (cell, restrictions)
	{
		is_gated |= lfirst_node(RestrictInfo, cell)->pseudoconstant;
		if (is_left_to_test(layout.index, index_path->indexclauses, lfirst(cell)))
			node->scan.plan.qual =
				lappend(node->scan.plan.qual, lfirst_node(RestrictInfo, cell)->clause);
	}
	plan.index = layout.index->indexoid;
	list_conditions(&plan, index_path->indexclauses);
	add_inputs((Node *) list_make2(path->path.pathtarget->exprs, node->scan.plan.qual), &layout);

	/* These are computed only for a row that has been read from the table. */
	layout.takes_columns = layout.takes_expressions = false;
	add_inputs((Node *) list_make2(plan.conditions, plan.sort_key), &layout);
	if (plan.query != NULL)
		add_ranks((Node *) list_make3(plan.sort_key, root->processed_tlist, node->scan.plan.qual),
		          &(RankSearch){&layout, linitial_node(OpExpr, index_path->indexorderbys)->args});
	plan_blindness.suits_any_argument |= plan.query != NULL || plan.output == OUTPUT_COUNTS;
	plan.sources = layout.sources;
	scan_plan_store(&plan, node);
	node->scan.scanrelid = table->relid;
	node->scan.plan.targetlist = is_gated ? offer_ranks(output, &layout) : output;
	node->custom_scan_tlist = layout.entries;
	node->flags = path->flags;
	node->methods = &scan_plan_methods;
	return &node->scan.plan;
}

static const CustomPathMethods scan_path_methods = {.CustomName = "Sieve Scan",
                                                    .PlanCustomPath = plan_scan};

Path *
scan_path_create(IndexPath *index_path, ScanPlan plan)
{
	ScanPath *path = palloc(sizeof(ScanPath));

	*path =
		(ScanPath){{index_path->path, CUSTOMPATH_SUPPORT_PROJECTION, .methods = &scan_path_methods},
	               index_path,
	               plan};
	path->path.path.type = T_CustomPath;
	path->path.path.pathtype = T_CustomScan;
	return &path->path.path;
}

/* WHERE CURRENT OF needs a row's own TID, and the index has that of its HOT chain's root. */
static bool
may_be_updatable_cursor(const PlannerInfo *root)
{
	return root->parent_root == NULL && root->tuple_fraction > 0 && !root->parse->hasAggs &&
	       root->parse->groupClause == NIL;
}

Path *
filter_only_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	IndexPath *path;

	if (!enable_indexonlyscan || may_be_updatable_cursor(root) ||
	    index->canreturn[index_searched_column(index)] ||
	    index_format(index)->search->only_filters ||
	    index_search_conditions(index, clauses) == NIL ||
	    !filters_can_compute(root, index, (Node *) index->rel->reltarget->exprs) ||
	    !filters_can_test_the_rest(root, index, clauses))
		return NULL;
	path = create_index_path(root, index, clauses, NIL, NIL, NIL, ForwardScanDirection, true,
	                         index->rel->lateral_relids, 1, false);
	cost_discount_for_toast(root, path);
	return scan_path_create(path, (ScanPlan){.output = OUTPUT_FILTERS});
}
