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
compute_distances_in_heap(IndexScanDesc scan, View *view, ScanKey order, RowDistances *rows)
{
	Visibility *visibility = visibility_begin(scan->heapRelation, scan->xs_snapshot, view);
	IndexInfo *info = BuildIndexInfo(view->index);
	EState *executor = CreateExecutorState();

	GetPerTupleExprContext(executor)->ecxt_scantuple = visibility->slot;
	for (size_t i = 0; i < rows->count; i++)
	{
		Match *match = &rows->items[i].match;
		ItemPointerData tid = match->tid;
		bool is_null = true;
		Datum value;

		CHECK_FOR_INTERRUPTS();
		if (visibility_fetch(visibility, &tid))
			FormIndexDatum(info, visibility->slot, executor, &value, &is_null);
		match->distance =
			is_null ? 0
					: DatumGetFloat8(scan_key_call(order, (struct varlena *) DatumGetPointer(value),
		                                           GetPerTupleMemoryContext(executor)));
	}
	FreeExecutorState(executor);
	visibility_end(visibility);
}
