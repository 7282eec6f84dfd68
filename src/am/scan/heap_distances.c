/*
 * heap_distances.c
 *	  Fetches rows, computes what the index has for them, and calls the ordering operator.
 */
#include "postgres.h"

#include "catalog/index.h"
#include "executor/executor.h"
#include "miscadmin.h"

#include "am/scan/heap_distances.h"
#include "am/scan/visibility.h"

void
compute_distances_in_heap(const ScanRequest *request, View *view, ScanKey order, RowDistances *rows)
{
	Visibility *visibility = visibility_begin(request->table, request->snapshot, view);
	IndexInfo *info = BuildIndexInfo(view->index);
	EState *executor = CreateExecutorState();
	int column = order->sk_attno - 1;

	GetPerTupleExprContext(executor)->ecxt_scantuple = visibility->slot;
	for (size_t i = 0; i < rows->count; i++)
	{
		Match *match = &rows->items[i].match;
		ItemPointerData tid = match->tid;
		Datum values[INDEX_MAX_KEYS];
		bool nulls[INDEX_MAX_KEYS];

		CHECK_FOR_INTERRUPTS();
		nulls[column] = true;
		if (visibility_fetch(visibility, &tid))
			FormIndexDatum(info, visibility->slot, executor, values, nulls);
		match->distance = nulls[column]
		                      ? 0
		                      : DatumGetFloat8(scan_key_call(
									order, (struct varlena *) DatumGetPointer(values[column]),
									GetPerTupleMemoryContext(executor)));
	}
	FreeExecutorState(executor);
	visibility_end(visibility);
}
