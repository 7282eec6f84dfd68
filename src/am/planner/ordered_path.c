/*
 * ordered_path.c
 *	  Matches an index to ORDER BY a distance, a likeness or sieve_rank() DESC, a boosted rank, or a
 *	  filter.
 *
 * The path claims the query's own sort key, and the scan orders by something that sorts the same
 * way.
 */
#include "postgres.h"

#include "access/genam.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "am/columns.h"
#include "am/planner/cost.h"
#include "am/planner/index_clauses.h"
#include "am/planner/ordered_path.h"
#include "am/planner/scan_path.h"
#include "compat.h"
#include "match/operators.h"

typedef struct Ordering
{
	PlannerInfo *root;
	IndexOptInfo *index;
	List *searches; /* the RestrictInfos on the searched column */
	const PathKey *key;
	ScanPlan plan;
	Expr *cost_key; /* what the index path is taken to be ordered by */
} Ordering;

static Oid
find_operator(const IndexOptInfo *index, List *arguments, Strategy strategy)
{
	int column = index_searched_column(index);

	return get_opfamily_member(index->opfamily[column], index->opcintype[column],
	                           exprType(lsecond(arguments)), (int16) strategy);
}

/* The distance that ascends as a function descends, or 0. */
static Strategy
distance_of_function(const IndexOptInfo *index, Oid function, bool column_is_first)
{
	int column = index_searched_column(index);

	if (function_is_rank(function))
		return column_is_first ? STRATEGY_DISTANCE : 0;
	for (int measure = 0; measure < LIKENESS_COUNT; measure++)
		if (function == get_opfamily_proc(index->opfamily[column], TEXTOID, TEXTOID,
		                                  (int16) (SUPPORT_MEASURES + measure)))
			return measure == LIKENESS_WHOLE || !column_is_first ? STRATEGY_UNLIKENESS + measure
			                                                     : 0;
	return 0;
}

/* The operator by which a scan gives the order of a call, or InvalidOid. */
static Oid
choose_operator(const IndexOptInfo *index, const Expr *sorted, List *arguments,
                bool column_is_first)
{
	Strategy strategy;

	if (IsA(sorted, OpExpr))
		return column_is_first ? ((const OpExpr *) sorted)->opno
		                       : get_commutator(((const OpExpr *) sorted)->opno);
	strategy = distance_of_function(index, ((const FuncExpr *) sorted)->funcid, column_is_first);
	return strategy != 0 ? find_operator(index, arguments, strategy) : InvalidOid;
}

static bool
sorts_by_distance(const Ordering *ordering, Oid operator)
{
	Oid family = ordering->index->opfamily[index_searched_column(ordering->index)];
	int strategy;
	Oid left;
	Oid right;

	if (get_op_opfamily_sortfamily(operator, family) != ordering->key->pk_opfamily)
		return false;
	get_op_opfamily_properties(operator, family, true, &strategy, &left, &right);
	return (STRATEGY_BIT(strategy) & DISTANCE_STRATEGIES) != 0;
}

static bool
match_distance(Ordering *ordering, Expr *sorted)
{
	IndexOptInfo *index = ordering->index;
	int column = index_searched_column(index);
	List *arguments = NIL;
	bool column_is_first;
	Oid chosen;

	if (IsA(sorted, FuncExpr) && ordering->plan.descends)
		arguments = ((FuncExpr *) sorted)->args;
	else if (IsA(sorted, OpExpr) && !ordering->plan.descends)
		arguments = ((OpExpr *) sorted)->args;
	if (list_length(arguments) != 2)
		return false;
	column_is_first = match_index_to_operand(linitial(arguments), column, index);
	if (!column_is_first)
		arguments = list_make2(lsecond(arguments), linitial(arguments));
	if (!index_can_take_arguments(ordering->root, index, column, arguments) ||
	    !index_may_compute_expression(ordering->root, index))
		return false;
	chosen = choose_operator(index, sorted, arguments, column_is_first);
	if (!sorts_by_distance(ordering, chosen))
		return false;
	ordering->plan.order = ORDER_BY_DISTANCE;
	ordering->plan.distance_operator = chosen;
	ordering->plan.query = lsecond(arguments);
	ordering->cost_key = make_opclause(chosen, get_op_rettype(chosen), false, linitial(arguments),
	                                   lsecond(arguments), InvalidOid, InvalidOid);
	return true;
}

/* False unless the expression is a filter column that is not an array. */
static bool
find_filter(IndexOptInfo *index, Expr *expression, FilterColumn *filter)
{
	for (int column = 0; column < index->nkeycolumns && !index->hypothetical; column++)
		if (match_index_to_operand((Node *) expression, column, index))
		{
			Relation opened = index_open(index->indexoid, NoLock);
			bool is_filter = columns_describe_filter(opened, column, filter);

			index_close(opened, NoLock);
			if (is_filter && filter->element == NULL)
				return true;
		}
	return false;
}

static bool
match_column(Ordering *ordering, Expr *sorted)
{
	FilterColumn filter;

	if (ordering->searches == NIL || !find_filter(ordering->index, sorted, &filter) ||
	    ordering->key->pk_opfamily != filter.family ||
	    ordering->key->pk_eclass->ec_collation != filter.collation)
		return false;
	ordering->plan.order = ORDER_BY_COLUMN;
	ordering->plan.order_column = filter.column;
	ordering->cost_key = sorted;
	return true;
}

static bool
find_boost(IndexOptInfo *index, Expr *factor, FilterColumn *filter)
{
	const FuncExpr *cast = (const FuncExpr *) factor;

	if (find_filter(index, factor, filter))
		return true;
	return IsA(factor, FuncExpr) &&
	       (cast->funcid == F_FLOAT8_INT2 || cast->funcid == F_FLOAT8_INT4 ||
	        cast->funcid == F_FLOAT8_INT8 || cast->funcid == F_FLOAT8_FLOAT4 ||
	        cast->funcid == F_FLOAT8_NUMERIC) &&
	       find_filter(index, linitial(cast->args), filter);
}

/* Then no rank is 0 or NULL. */
static bool
is_searched_for(const Ordering *ordering, const Expr *query)
{
	int column = index_searched_column(ordering->index);
	ListCell *cell;

	foreach (cell, ordering->searches)
	{
		const OpExpr *search = (const OpExpr *) lfirst_node(RestrictInfo, cell)->clause;

		if (IsA(search, OpExpr) && equal(lsecond(search->args), query) &&
		    get_op_opfamily_strategy(search->opno, ordering->index->opfamily[column]) ==
		        STRATEGY_MATCH)
			return true;
	}
	return false;
}

static bool
match_boosted_rank(Ordering *ordering, Expr *sorted)
{
	const OpExpr *product = (const OpExpr *) sorted;
	FilterColumn filter;

	if (!IsA(product, OpExpr) || !ordering->plan.descends ||
	    (product->opfuncid != F_FLOAT8MUL && product->opfuncid != F_FLOAT84MUL &&
	     product->opfuncid != F_FLOAT48MUL))
		return false;
	for (int side = 0; side < 2; side++)
		if (find_boost(ordering->index, list_nth(product->args, side), &filter) &&
		    match_distance(ordering, list_nth(product->args, 1 - side)) &&
		    is_searched_for(ordering, ordering->plan.query))
		{
			ordering->plan.order = ORDER_BY_BOOSTED_RANK;
			ordering->plan.order_column = filter.column;
			return true;
		}
	return false;
}

Path *
ordered_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	RelOptInfo *table = index->rel;
	PathKey *key = root->query_pathkeys != NIL ? linitial(root->query_pathkeys) : NULL;
	EquivalenceMember *member =
		key != NULL ? find_computable_ec_member(root, key->pk_eclass, table->reltarget->exprs,
	                                            table->relids, false)
					: NULL;
	Ordering ordering = {root, index, index_search_conditions(index, clauses), .key = key};
	Expr *sorted;
	IndexPath *path;

	if (member == NULL)
		return NULL;
	sorted = member->em_expr;
	ordering.plan = (ScanPlan){
		.descends = pathkey_descends(key), .nulls_first = key->pk_nulls_first, .sort_key = sorted};
	if (!match_distance(&ordering, sorted) && !match_column(&ordering, sorted) &&
	    !match_boosted_rank(&ordering, sorted))
		return NULL;
	path = create_index_path(
		root, index, clauses, list_make1(ordering.cost_key),
		list_make1_int(ordering.plan.query != NULL ? index_searched_column(index)
	                                               : ordering.plan.order_column),
		list_make1(key), ForwardScanDirection, false, table->lateral_relids, 1, false);

	/* The table's own conditions have been checked, but its order is no part of those. */
	path->path.parallel_safe &= is_parallel_safe(root, (Node *) sorted);
	cost_discount_for_toast(root, path);
	return scan_path_create(path, ordering.plan);
}
