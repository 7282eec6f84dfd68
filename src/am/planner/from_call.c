/*
 * from_call.c
 *	  Plans "FROM posts, sieve_search(...) q" as if the call stood wherever q does.
 *
 * Otherwise q is a column of another relation, and no index can order or count by it. The server
 * does this itself only for a call that it can fold to a constant. It simplifies each call in FROM
 * before it rearranges anything, and that reaches our support function, whether or not the library
 * was loaded. The call gives one row, and the same value all through a statement.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "compat.h"
#include "shards/shard.h"

SQL_FUNCTION(sieve_query_support);

typedef struct Replacement
{
	Node *call;
	List *names; /* of its column */
} Replacement;

static Node *
spell_out(Var *column, replace_rte_variables_context *context)
{
	const Replacement *replacement = context->callback_arg;
	Node *call = copyObject(replacement->call);
	RowExpr *row;

	IncrementVarSublevelsUp(call, (int) column->varlevelsup, 0);
	if (column->varattno != InvalidAttrNumber)
		return call;
	row = makeNode(RowExpr);
	row->args = list_make1(call);
	row->row_typeid = column->vartype;
	row->row_format = COERCE_IMPLICIT_CAST;
	row->colnames = copyObject(replacement->names);
	row->location = -1;
	return (Node *) row;
}

/* Our caller is going through the range table, so its list and entries stay where they are. */
static void
replace_columns(Query *query, int number, Node *call)
{
	Replacement replacement = {call, rt_fetch(number, query->rtable)->eref->colnames};
	replace_rte_variables_context context = {spell_out, &replacement, number, 0,
	                                         query->hasSubLinks};
	List *entries = query->rtable;
	ListCell *cell;

	query->rtable = NIL;
	query_tree_mutator(query, replace_rte_variables_mutator, &context, QTW_DONT_COPY_QUERY);
	query->rtable = entries;
	foreach (cell, entries)
		if (lfirst_node(RangeTblEntry, cell)->rtekind != RTE_RELATION ||
		    lfirst_node(RangeTblEntry, cell)->tablesample != NULL)
			*lfirst_node(RangeTblEntry, cell) = *linitial_node(
				RangeTblEntry, range_table_mutator(list_make1(lfirst(cell)),
			                                       replace_rte_variables_mutator, &context, 0));
}

/* NULL if it is no longer in FROM, or is where an outer join can make it NULL. */
static RangeTblRef *
find_reference(Node *node, int number)
{
	RangeTblRef *found = NULL;
	ListCell *cell;

	if (IsA(node, RangeTblRef))
		return ((RangeTblRef *) node)->rtindex == number ? (RangeTblRef *) node : NULL;
	if (IsA(node, JoinExpr))
	{
		const JoinExpr *join = (const JoinExpr *) node;

		if (join->jointype != JOIN_RIGHT && join->jointype != JOIN_FULL)
			found = find_reference(join->larg, number);
		return found == NULL && join->jointype != JOIN_LEFT && join->jointype != JOIN_FULL
		           ? find_reference(join->rarg, number)
		           : found;
	}
	foreach (cell, castNode(FromExpr, node)->fromlist)
		found = found != NULL ? found : find_reference(lfirst(cell), number);
	return found;
}

static bool
is_used_after_grouping(const Query *query, int number)
{
	List *expressions = list_make2(query->targetList, query->havingQual);

#if PG_VERSION_NUM >= 180000
	for (int i = 1; i <= list_length(query->rtable); i++)
		expressions = lappend(expressions, rt_fetch(i, query->rtable)->groupexprs);
#endif
	return rangeTableEntry_used((Node *) expressions, number, 0);
}

static bool
can_write_out(Query *query, int number, Oid support)
{
	const RangeTblEntry *entry = rt_fetch(number, query->rtable);
	Node *call = linitial_node(RangeTblFunction, entry->functions)->funcexpr;

	if (list_length(entry->functions) != 1 || entry->funcordinality || !IsA(call, FuncExpr) ||
	    get_func_support(((FuncExpr *) call)->funcid) != support)
		return false;

	/* A grouping set can make the column NULL, as an outer join can. */
	if (query->groupingSets != NIL && is_used_after_grouping(query, number))
		return false;
	return find_reference((Node *) query->jointree, number) != NULL &&
	       !contain_vars_of_level(call, 0) && !contain_volatile_functions(call);
}

/* Or else each copy of the call would parse them. */
static void
fill_in_defaults(FuncExpr *call)
{
	HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(call->funcid));

	if (!HeapTupleIsValid(function))
		elog(ERROR, "cache lookup failed for function %u", call->funcid);
	call->args = expand_function_arguments(call->args, false, call->funcresulttype, function);
	ReleaseSysCache(function);
}

static bool
searches_shards(PlannerInfo *root, const FuncExpr *call)
{
	Node *argument = linitial(call->args);
	const Const *table =
		(Const *) (IsA(argument, Param) ? eval_const_expressions(root, argument) : argument);

	return IsA(table, Const) && table->consttype == REGCLASSOID && !table->constisnull &&
	       table_is_sharded(DatumGetObjectId(table->constvalue));
}

/* postgres_fdw sends no stable call to a shard, but it does send the value of "(SELECT call)". */
static Node *
as_subquery(Node *call)
{
	SubLink *link = makeNode(SubLink);
	Query *query = makeNode(Query);

	IncrementVarSublevelsUp(call, 1, 0);
	query->commandType = CMD_SELECT;
	query->canSetTag = true;
	query->hasSubLinks = checkExprHasSubLink(call);
	query->jointree = makeFromExpr(NIL, NULL);
	query->targetList = list_make1(makeTargetEntry((Expr *) call, 1, pstrdup("query"), false));
	link->subLinkType = EXPR_SUBLINK;
	link->subselect = (Node *) query;
	link->location = -1;
	return (Node *) link;
}

/* In FROM, an empty row takes its place, which the planner goes on to remove. */
static void
write_out(PlannerInfo *root, int number)
{
	Query *query = root->parse;
	RangeTblFunction *function = linitial(rt_fetch(number, query->rtable)->functions);
	RangeTblEntry *empty = makeNode(RangeTblEntry);
	Node *call = function->funcexpr;

	fill_in_defaults((FuncExpr *) call);
	if (searches_shards(root, (FuncExpr *) call))
	{
		call = as_subquery(copyObject(call));
		query->hasSubLinks = true;
	}
	replace_columns(query, number, call);
	empty->rtekind = RTE_RESULT;
	empty->eref = makeAlias("*RESULT*", NIL);
	query->rtable = lappend(query->rtable, empty);
	find_reference((Node *) query->jointree, number)->rtindex = list_length(query->rtable);
}

/*
 * Calls are simplified again later, when the query must not be changed, and by then inlining can
 * have turned any function in FROM into one of ours. So each that stays there is marked as lateral,
 * which does no harm, and root->hasLateralRTEs keeps us away from then on. The planner works that
 * out again from the marks, between the two rounds.
 */
Datum
sieve_query_support(PG_FUNCTION_ARGS)
{
	const SupportRequestSimplify *request = (const SupportRequestSimplify *) PG_GETARG_POINTER(0);
	Query *query;

	if (!IsA(request, SupportRequestSimplify) || request->root == NULL ||
	    request->root->parse == NULL || request->root->hasLateralRTEs)
		PG_RETURN_POINTER(NULL);
	query = request->root->parse;
	for (int number = 1; number <= list_length(query->rtable); number++)
	{
		RangeTblEntry *entry = rt_fetch(number, query->rtable);

		if (entry->rtekind != RTE_FUNCTION)
			continue;
		if (can_write_out(query, number, fcinfo->flinfo->fn_oid))
			write_out(request->root, number);
		else if (rangeTableEntry_used((Node *) query->jointree, number, 0))
			entry->lateral = request->root->hasLateralRTEs = true;
	}
	PG_RETURN_POINTER(NULL);
}
