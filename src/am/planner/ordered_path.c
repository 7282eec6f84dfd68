/*
 * ordered_path.c
 *	  Matches an index to ORDER BY a distance, sieve_rank() DESC, or a filter column.
 *
 * The path claims the query's own sort key, and the scan orders by a distance that sorts the same
 * way. Its distances are exact, so the executor never compares them.
 */
#include "postgres.h"

#include "access/genam.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_proc.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "parser/parsetree.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "am/format.h"
#include "am/planner/cost.h"
#include "am/planner/index_clauses.h"
#include "am/planner/ordered_path.h"
#include "am/scan/column_search.h"
#include "compat.h"
#include "match/operators.h"

/* A partition's policies are those of the table that the query names. */
static bool
has_row_security(PlannerInfo *root, Index table)
{
	while (planner_rt_fetch(table, root)->securityQuals == NIL)
	{
		if (root->append_rel_array == NULL || root->append_rel_array[table] == NULL)
			return false;
		table = root->append_rel_array[table]->parent_relid;
	}
	return true;
}

/*
 * A scan that ranks rows in the table computes the index's expression before the executor applies
 * any policy. The server allows that only for leakproof code.
 */
bool
index_may_compute_expression(PlannerInfo *root, const IndexOptInfo *index)
{
	return !contain_leaked_vars((Node *) index->indexprs) ||
	       !has_row_security(root, index->rel->relid);
}

static Oid
find_operator(const IndexOptInfo *index, List *arguments, Strategy strategy)
{
	int column = index_searched_column(index);

	return get_opfamily_member(index->opfamily[column], index->opcintype[column],
	                           exprType(lsecond(arguments)), (int16) strategy);
}

/* The operator by which a scan gives the order of a call, or InvalidOid. */
static Oid
choose_operator(const IndexOptInfo *index, const Expr *sorted, List *arguments, bool nulls_first)
{
	Oid plain = find_operator(index, arguments, STRATEGY_DISTANCE);
	Oid nulls_lead = find_operator(index, arguments, STRATEGY_DISTANCE_NULLS_FIRST);
	Oid called;

	if (IsA(sorted, FuncExpr))
	{
		if (!OidIsValid(plain) || !function_is_rank(((const FuncExpr *) sorted)->funcid))
			return InvalidOid;
		return nulls_first ? nulls_lead : plain;
	}
	called = ((const OpExpr *) sorted)->opno;
	return called == nulls_lead || (called == plain && !nulls_first) ? called : InvalidOid;
}

/* The distance that sorts as the key does, or NULL. A clause leaves no NULLs to be sorted. */
static Expr *
find_distance(PlannerInfo *root, IndexOptInfo *index, PathKey *key, Expr *sorted, bool has_clauses)
{
	int column = index_searched_column(index);
	List *arguments = NIL;
	Expr *distance;
	Oid chosen;

	if (IsA(sorted, FuncExpr) && pathkey_descends(key))
		arguments = ((FuncExpr *) sorted)->args;
	else if (IsA(sorted, OpExpr) && !pathkey_descends(key))
		arguments = ((OpExpr *) sorted)->args;
	if (!index_can_take_arguments(root, index, column, arguments))
		return NULL;
	chosen = choose_operator(index, sorted, arguments, key->pk_nulls_first && !has_clauses);
	if (!OidIsValid(chosen) ||
	    get_op_opfamily_sortfamily(chosen, index->opfamily[column]) != key->pk_opfamily)
		return NULL;
	distance = make_opclause(chosen, FLOAT8OID, false, linitial(arguments), lsecond(arguments),
	                         InvalidOid, exprInputCollation((Node *) sorted));
	set_opfuncid((OpExpr *) distance);
	return distance;
}

/* "column <@@> direction", if the key is that filter column in its own order; otherwise NULL. */
static Expr *
find_column_order(IndexOptInfo *index, int column, PathKey *key, Expr *sorted)
{
	const char *direction = column_order_name(pathkey_descends(key), key->pk_nulls_first);
	Relation opened;
	OpExpr *order;
	Oid chosen;

	if (key->pk_opfamily != index->opfamily[column] ||
	    key->pk_eclass->ec_collation != index->indexcollations[column] ||
	    !match_index_to_operand((Node *) sorted, column, index))
		return NULL;
	opened = index_open(index->indexoid, NoLock);
	chosen = get_opfamily_member(opened->rd_opfamily[column], ANYELEMENTOID, TEXTOID,
	                             STRATEGY_COLUMN_ORDER);
	index_close(opened, NoLock);
	if (!OidIsValid(chosen))
		return NULL;

	/* The executor looks for a sort operator of the result's type. */
	order =
		(OpExpr *) make_opclause(chosen, index->opcintype[column], false, sorted,
	                             (Expr *) makeConst(TEXTOID, -1, DEFAULT_COLLATION_OID, -1,
	                                                CStringGetTextDatum(direction), false, false),
	                             index->indexcollations[column], index->indexcollations[column]);
	set_opfuncid(order);
	return (Expr *) order;
}

/* As count(*) OVER () does. Sorting short values is then quicker than draining an ordered scan. */
static bool
reads_all_rows_first(const PlannerInfo *root)
{
	ListCell *cell;

	foreach (cell, root->parse->windowClause)
	{
		const WindowClause *window = lfirst(cell);

		if (window->partitionClause == NIL && window->orderClause == NIL &&
		    !(window->frameOptions & FRAMEOPTION_NONDEFAULT))
			return true;
	}
	return false;
}

IndexPath *
ordered_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	RelOptInfo *table = index->rel;
	EquivalenceMember *sorted;
	int searched = index_searched_column(index);
	bool has_search = index_search_conditions(index, clauses) != NIL;
	int column = searched;
	IndexPath *path;
	Expr *order;
	PathKey *key;

	if (root->query_pathkeys == NIL ||
	    (reads_all_rows_first(root) && !index_has_toasted_values(index)))
		return NULL;
	key = linitial(root->query_pathkeys);
	sorted = find_computable_ec_member(root, key->pk_eclass, table->reltarget->exprs, table->relids,
	                                   false);
	if (sorted == NULL)
		return NULL;
	order = index_may_compute_expression(root, index)
	            ? find_distance(root, index, key, sorted->em_expr, has_search)
	            : NULL;
	for (int other = 0; order == NULL && has_search && other < index->nkeycolumns; other++)
		if (other != searched)
			order = find_column_order(index, column = other, key, sorted->em_expr);
	if (order == NULL || !anyone_may_execute(((OpExpr *) order)->opfuncid))
		return NULL;
	path = create_index_path(root, index, clauses, list_make1(order), list_make1_int(column),
	                         list_make1(key), ForwardScanDirection, false, table->lateral_relids, 1,
	                         false);

	/* The table's own conditions have been checked, but its order is no part of those. */
	path->path.parallel_safe &= is_parallel_safe(root, (Node *) order);
	return path;
}
