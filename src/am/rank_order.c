/*
 * rank_order.c
 *	  Adds an index path for ORDER BY sieve_rank() DESC, and for <=> with further sort keys.
 *
 * The planner matches an index only to an ascending operator, and before version 17 only if that
 * is the whole sort order. It opens a table's indexes before it makes the table's paths, which
 * loads this library, so the hook is in place whenever there is an index for it.
 *
 * The path claims the query's own sort key, and the scan orders by a distance that sorts the same
 * way. Its distances are exact, so the executor never compares them.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/lsyscache.h"

#include "am/callbacks.h"
#include "am/rank_order.h"
#include "compat.h"
#include "query/operators.h"

static set_rel_pathlist_hook_type previous_hook;

/* Whether the arguments are the index's column and a value that is fixed during a scan. */
static bool
index_can_take(PlannerInfo *root, IndexOptInfo *index, List *arguments)
{
	return list_length(arguments) == 2 && match_index_to_operand(linitial(arguments), 0, index) &&
	       bms_is_empty(pull_varnos(root, lsecond(arguments))) &&
	       !contain_volatile_functions(lsecond(arguments));
}

static List *
find_clauses(PlannerInfo *root, IndexOptInfo *index)
{
	List *clauses = NIL;
	ListCell *cell;

	foreach (cell, index->indrestrictinfo)
	{
		RestrictInfo *restriction = lfirst(cell);
		OpExpr *call = (OpExpr *) restriction->clause;

		if (IsA(call, OpExpr) && op_in_opfamily(call->opno, index->opfamily[0]) &&
		    index_can_take(root, index, call->args) &&
		    restriction_is_securely_promotable(restriction, index->rel))
		{
			IndexClause *clause = makeNode(IndexClause);

			clause->rinfo = restriction;
			clause->indexquals = list_make1(restriction);
			clauses = lappend(clauses, clause);
		}
	}
	return clauses;
}

/* The distance that sorts as the key does, or NULL. A clause leaves no NULLs to be sorted. */
static Expr *
find_distance(PlannerInfo *root, IndexOptInfo *index, PathKey *key, Expr *sorted, bool has_clauses)
{
	Strategy strategy =
		key->pk_nulls_first && !has_clauses ? STRATEGY_DISTANCE_NULLS_FIRST : STRATEGY_DISTANCE;
	List *arguments = NIL;
	Expr *distance;
	Oid operator;

	if (IsA(sorted, FuncExpr) && pathkey_descends(key))
		arguments = ((FuncExpr *) sorted)->args;
	else if (IsA(sorted, OpExpr) && !pathkey_descends(key))
		arguments = ((OpExpr *) sorted)->args;
	if (!index_can_take(root, index, arguments))
		return NULL;
	operator= get_opfamily_member(index->opfamily[0], index->opcintype[0],
	                              exprType(lsecond(arguments)), (int16) strategy);
	if (!OidIsValid(operator) ||
	    get_op_opfamily_sortfamily(operator, index->opfamily[0]) != key->pk_opfamily ||
	    !(IsA(sorted, OpExpr) ? ((OpExpr *) sorted)->opno == operator
	                          : function_is_rank(((FuncExpr *) sorted)->funcid)))
		return NULL;
	distance = make_opclause(operator, FLOAT8OID, false, linitial(arguments), lsecond(arguments),
	                         InvalidOid, exprInputCollation((Node *) sorted));
	set_opfuncid((OpExpr *) distance);
	return distance;
}

static void
add_ordered_path(PlannerInfo *root, IndexOptInfo *index, PathKey *key)
{
	RelOptInfo *table = index->rel;
	EquivalenceMember *sorted = find_computable_ec_member(
		root, key->pk_eclass, table->reltarget->exprs, table->relids, false);
	List *clauses = find_clauses(root, index);
	Expr *distance =
		sorted != NULL ? find_distance(root, index, key, sorted->em_expr, clauses != NIL) : NULL;

	if (distance != NULL)
		add_path(table, (Path *) create_index_path(root, index, clauses, list_make1(distance),
		                                           list_make1_int(0), list_make1(key),
		                                           ForwardScanDirection, false,
		                                           table->lateral_relids, 1, false));
}

static void
add_ordered_paths(PlannerInfo *root, RelOptInfo *table, Index number, RangeTblEntry *entry)
{
	PathKey *key;
	ListCell *cell;

	if (previous_hook != NULL)
		previous_hook(root, table, number, entry);
	if (root->query_pathkeys == NIL || entry->inh || entry->tablesample != NULL ||
	    IS_DUMMY_REL(table))
		return;
	key = linitial(root->query_pathkeys);
	if (!pathkey_descends(key) && list_length(root->query_pathkeys) == 1)
		return;
	foreach (cell, table->indexlist)
	{
		IndexOptInfo *index = lfirst(cell);

		if (index->amcanorderbyop && (void *) index->amcostestimate == (void *) am_estimate_cost &&
		    (index->indpred == NIL || index->predOK))
			add_ordered_path(root, index, key);
	}
}

void
rank_order_install(void)
{
	previous_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = add_ordered_paths;
}
