/*
 * ordered_path.c
 *	  Matches an index to ORDER BY a distance, or sieve_rank() DESC.
 *
 * The path claims the query's own sort key, and the scan orders by a distance that sorts the same
 * way. Its distances are exact, so the executor never compares them.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"

#include "am/format.h"
#include "am/planner/index_clauses.h"
#include "am/planner/ordered_path.h"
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
static bool
may_compute_expression(PlannerInfo *root, const IndexOptInfo *index)
{
	return !contain_leaked_vars((Node *) index->indexprs) ||
	       !has_row_security(root, index->rel->relid);
}

static Oid
find_operator(const IndexOptInfo *index, List *arguments, Strategy strategy)
{
	return get_opfamily_member(index->opfamily[0], index->opcintype[0],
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
	List *arguments = NIL;
	Expr *distance;
	Oid chosen;

	if (IsA(sorted, FuncExpr) && pathkey_descends(key))
		arguments = ((FuncExpr *) sorted)->args;
	else if (IsA(sorted, OpExpr) && !pathkey_descends(key))
		arguments = ((OpExpr *) sorted)->args;
	if (!index_can_take_arguments(root, index, arguments))
		return NULL;
	chosen = choose_operator(index, sorted, arguments, key->pk_nulls_first && !has_clauses);
	if (!OidIsValid(chosen) ||
	    get_op_opfamily_sortfamily(chosen, index->opfamily[0]) != key->pk_opfamily)
		return NULL;
	distance = make_opclause(chosen, FLOAT8OID, false, linitial(arguments), lsecond(arguments),
	                         InvalidOid, exprInputCollation((Node *) sorted));
	set_opfuncid((OpExpr *) distance);
	return distance;
}

IndexPath *
ordered_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses)
{
	RelOptInfo *table = index->rel;
	EquivalenceMember *sorted;
	Expr *distance;
	PathKey *key;

	if (root->query_pathkeys == NIL)
		return NULL;
	key = linitial(root->query_pathkeys);
	sorted = find_computable_ec_member(root, key->pk_eclass, table->reltarget->exprs, table->relids,
	                                   false);
	distance =
		sorted != NULL ? find_distance(root, index, key, sorted->em_expr, clauses != NIL) : NULL;
	if (distance == NULL || !may_compute_expression(root, index))
		return NULL;
	return create_index_path(root, index, clauses, list_make1(distance), list_make1_int(0),
	                         list_make1(key), ForwardScanDirection, false, table->lateral_relids, 1,
	                         false);
}
