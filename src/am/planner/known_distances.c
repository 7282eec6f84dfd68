/*
 * known_distances.c
 *	  In an ordered scan's output and filter, makes its own distance COALESCE(sieve_last_distance(),
 *	  it).
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"

#include "am/planner/known_distances.h"
#include "am/scan/last_distance.h"
#include "compat.h"
#include "match/operators.h"

typedef struct Rewrite
{
	const IndexScan *scan;
	const OpExpr *order;
	Oid last_distance;
} Rewrite;

static Node *
ask_scan_first(const Rewrite *rewrite, Node *original, bool as_rank)
{
	CoalesceExpr *either = makeNode(CoalesceExpr);
	List *arguments = list_make4(makeConst(REGCLASSOID, -1, InvalidOid, sizeof(Oid),
	                                       ObjectIdGetDatum(rewrite->scan->indexid), false, true),
	                             makeVar((int) rewrite->scan->scan.scanrelid,
	                                     SelfItemPointerAttributeNumber, TIDOID, -1, InvalidOid, 0),
	                             lsecond(rewrite->order->args), makeBoolConst(as_rank, false));

	either->coalescetype = FLOAT8OID;
	either->args = list_make2(makeFuncExpr(rewrite->last_distance, FLOAT8OID, arguments, InvalidOid,
	                                       InvalidOid, COERCE_EXPLICIT_CALL),
	                          original);
	either->location = -1;
	return (Node *) either;
}

static Node *
rewrite_node(Node *node, void *state)
{
	const Rewrite *rewrite = state;

	if (node == NULL || IsA(node, SubPlan))
		return node;
	if (IsA(node, OpExpr) && equal(((OpExpr *) node)->args, rewrite->order->args) &&
	    function_is_distance(((OpExpr *) node)->opfuncid))
		return ask_scan_first(rewrite, node, false);
	if (IsA(node, FuncExpr) && equal(((FuncExpr *) node)->args, rewrite->order->args) &&
	    function_is_rank(((FuncExpr *) node)->funcid))
		return ask_scan_first(rewrite, node, true);
	return expression_tree_mutator(node, rewrite_node, state);
}

static bool
rewrite_scan(IndexScan *scan)
{
	Rewrite rewrite = {scan, linitial(scan->indexorderbyorig), InvalidOid};

	if (!IsA(rewrite.order, OpExpr) || !function_is_distance(rewrite.order->opfuncid))
		return false;
	rewrite.last_distance =
		last_distance_function(rewrite.order->opfuncid, exprType(lsecond(rewrite.order->args)));
	if (!OidIsValid(rewrite.last_distance))
		return true;
	scan->scan.plan.targetlist =
		(List *) rewrite_node((Node *) scan->scan.plan.targetlist, &rewrite);
	scan->scan.plan.qual = (List *) rewrite_node((Node *) scan->scan.plan.qual, &rewrite);
	return true;
}

static bool rewrite_plans(List *plans);

static bool
rewrite_plan(Plan *plan)
{
	bool found = false;

	if (plan == NULL)
		return false;
	check_stack_depth();
	if (IsA(plan, IndexScan) && ((IndexScan *) plan)->indexorderbyorig != NIL)
		found = rewrite_scan((IndexScan *) plan);
	else if (IsA(plan, Append))
		found = rewrite_plans(((Append *) plan)->appendplans);
	else if (IsA(plan, MergeAppend))
		found = rewrite_plans(((MergeAppend *) plan)->mergeplans);
	else if (IsA(plan, SubqueryScan))
		found = rewrite_plan(((SubqueryScan *) plan)->subplan);
	found |= rewrite_plan(plan->lefttree);
	return rewrite_plan(plan->righttree) || found;
}

static bool
rewrite_plans(List *plans)
{
	bool found = false;
	ListCell *cell;

	foreach (cell, plans)
		found |= rewrite_plan(lfirst(cell));
	return found;
}

bool
known_distances_use(PlannedStmt *statement)
{
	bool has_ranked_scan = rewrite_plan(statement->planTree);

	return rewrite_plans(statement->subplans) || has_ranked_scan;
}
