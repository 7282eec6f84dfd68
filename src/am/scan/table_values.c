/*
 * table_values.c
 *	  Fetches rows, and computes the index's columns from them.
 */
#include "postgres.h"

#include "catalog/index.h"
#include "executor/executor.h"

#include "am/columns.h"
#include "am/scan/table_values.h"
#include "am/scan/visibility.h"

struct TableValues
{
	Visibility *visibility;
	IndexInfo *info;
	EState *executor;
	int column;
};

TableValues *
table_values_begin(const ScanRequest *request, View *view)
{
	TableValues *values = palloc(sizeof(TableValues));

	*values = (TableValues){visibility_begin(request->table, request->snapshot, view),
	                        BuildIndexInfo(view->index), CreateExecutorState(),
	                        columns_searched(view->index)};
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
	Datum columns[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];

	ResetPerTupleExprContext(values->executor);
	if (!visibility_fetch(values->visibility, &tid))
		return NULL;
	FormIndexDatum(values->info, values->visibility->slot, values->executor, columns, nulls);
	return nulls[values->column]
	           ? NULL
	           : (const struct varlena *) DatumGetPointer(columns[values->column]);
}
