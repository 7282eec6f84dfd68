/*
 * table_values.c
 *	  Fetches rows, and computes the searched column from them.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/makefuncs.h"

#include "am/columns.h"
#include "am/scan/table_values.h"
#include "am/scan/visibility.h"

struct TableValues
{
	Visibility *visibility;
	EState *executor;
	ExprState *searched;
};

/* The query has it too. A filter's expression may be one that the caller cannot run. */
static Expr *
searched_expression(Relation index, Relation table)
{
	const int16 *keys = index->rd_index->indkey.values;
	int column = columns_searched(index);
	int earlier = 0;

	if (keys[column] != InvalidAttrNumber)
	{
		Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(table), keys[column] - 1);

		return (Expr *) makeVar(1, keys[column], attribute->atttypid, attribute->atttypmod,
		                        attribute->attcollation, 0);
	}
	for (int i = 0; i < column; i++)
		earlier += keys[i] == InvalidAttrNumber;
	return list_nth(RelationGetIndexExpressions(index), earlier);
}

TableValues *
table_values_begin(const ScanRequest *request, View *view)
{
	TableValues *values = palloc(sizeof(TableValues));

	values->visibility = visibility_begin(request->table, request->snapshot, view);
	values->executor = CreateExecutorState();
	values->searched =
		ExecPrepareExpr(searched_expression(view->index, request->table), values->executor);
	GetPerTupleExprContext(values->executor)->ecxt_scantuple = values->visibility->slot;
	return values;
}

void
table_values_end(TableValues *values)
{
	FreeExecutorState(values->executor);
	visibility_end(values->visibility);
}

const struct varlena *
table_value(TableValues *values, ItemPointerData tid)
{
	Datum value;
	bool is_null;

	ResetPerTupleExprContext(values->executor);
	if (!visibility_fetch(values->visibility, &tid))
		return NULL;
	value = ExecEvalExprSwitchContext(values->searched, GetPerTupleExprContext(values->executor),
	                                  &is_null);
	return is_null ? NULL : (const struct varlena *) DatumGetPointer(value);
}
