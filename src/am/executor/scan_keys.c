/*
 * scan_keys.c
 *	  Makes scan keys of a plan's conditions, as ExecIndexBuildScanKeys() does for an index scan.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "am/columns.h"
#include "am/executor/scan_keys.h"

static void
init_key(ScanKey key, Relation index, int column, Oid operator, Oid collation, bool orders)
{
	int strategy;
	Oid left;
	Oid right;

	get_op_opfamily_properties(operator, index->rd_opfamily[column], orders, &strategy, &left,
	                           &right);
	ScanKeyEntryInitialize(key, 0, (AttrNumber) (column + 1), (StrategyNumber) strategy, right,
	                       collation, get_opcode(operator), 0);
}

/* Returns the argument, or NULL. */
static Expr *
init_condition(ScanKey key, Relation index, int column, Expr *condition)
{
	const ScalarArrayOpExpr *any = (const ScalarArrayOpExpr *) condition;
	const OpExpr *call = (const OpExpr *) condition;

	if (IsA(condition, NullTest))
	{
		int test =
			((NullTest *) condition)->nulltesttype == IS_NULL ? SK_SEARCHNULL : SK_SEARCHNOTNULL;

		ScanKeyEntryInitialize(key, SK_ISNULL | test, (AttrNumber) (column + 1), InvalidStrategy,
		                       InvalidOid, InvalidOid, InvalidOid, 0);
		return NULL;
	}
	if (IsA(condition, OpExpr))
	{
		init_key(key, index, column, call->opno, call->inputcollid, false);
		return lsecond(call->args);
	}
	init_key(key, index, column, any->opno, any->inputcollid, false);
	key->sk_flags |= SK_SEARCHARRAY;
	return lsecond(any->args);
}

ScanKeys
scan_keys_create(const ScanPlan *plan, Relation index, PlanState *node)
{
	int count = list_length(plan->conditions);
	ScanKeys keys = {palloc(count * sizeof(ScanKeyData)),
	                 count,
	                 {.kind = plan->order,
	                  .column = plan->order_column,
	                  .descends = plan->descends,
	                  .nulls_first = plan->nulls_first},
	                 palloc((count + 1) * sizeof(ExprState *)),
	                 CreateExprContext(node->state)};

	for (int i = 0; i < count; i++)
		keys.arguments[i] = ExecInitExpr(init_condition(&keys.keys[i], index,
		                                                list_nth_int(plan->condition_columns, i),
		                                                list_nth(plan->conditions, i)),
		                                 node);
	if (plan->query != NULL)
		init_key(&keys.order.distance, index, columns_searched(index), plan->distance_operator,
		         InvalidOid, true);
	keys.arguments[count] = ExecInitExpr(plan->query, node);
	return keys;
}

void
scan_keys_compute(ScanKeys *keys)
{
	MemoryContext caller = MemoryContextSwitchTo(keys->context->ecxt_per_tuple_memory);

	ResetExprContext(keys->context);
	for (int i = 0; i <= keys->count; i++)
	{
		ScanKey key = i < keys->count ? &keys->keys[i] : &keys->order.distance;
		bool is_null;

		if (keys->arguments[i] == NULL)
			continue;
		key->sk_argument = ExecEvalExpr(keys->arguments[i], keys->context, &is_null);
		key->sk_flags = (key->sk_flags & ~SK_ISNULL) | (is_null ? SK_ISNULL : 0);
		if (!is_null && get_typlen(exprType((Node *) keys->arguments[i]->expr)) == -1)
			key->sk_argument = PointerGetDatum(PG_DETOAST_DATUM(key->sk_argument));
	}
	MemoryContextSwitchTo(caller);
}
