/*
 * scan_node.c
 *	  Runs a Sieve Scan.
 *
 * Rows come through the server's index_getnext_tid(), so locks, statistics and HOT chains are as in
 * any index scan. Counts are all made at the first call and then given from a tuplestore, which
 * lets a standby start again.
 */
#include "postgres.h"

#include <math.h>

#include "access/relscan.h"
#include "access/tableam.h"
#include "commands/explain.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "storage/predicate.h"
#include "utils/memutils.h"

#include "am/executor/scan_keys.h"
#include "am/scan/count_search.h"
#include "am/scan/index_scan.h"
#include "compat.h"
#include "store/restart.h"

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

typedef struct SieveScan
{
	CustomScanState node; /* first, so that a node is also its SieveScan */
	ScanPlan plan;
	Relation index;
	ScanKeys keys;
	bool has_started;
	uint64 fetches;

	/* Stands for a plain scan of the table, whose rows the scan tuple is made from. */
	ScanState table;
	ProjectionInfo *from_table;   /* leaves out what the index has ranked */
	ProjectionInfo *from_scratch; /* computes that too */
	ExprState *search_conditions;
	ExprState *filter_conditions;

	IndexScanDesc rows;
	Datum values[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];

	Counter counter;
	Tuplestorestate *counts;
	TupleTableSlot *stored;
} SieveScan;

#define scan_of(pointer, field) ((SieveScan *) ((char *) (pointer) -offsetof(SieveScan, field)))

static ProjectionInfo *
build_projection(SieveScan *scan, bool computes_ranks)
{
	List *entries = NIL;
	ListCell *source;
	ListCell *cell;

	forboth (source, scan->plan.sources, cell,
	         ((CustomScan *) scan->node.ss.ps.plan)->custom_scan_tlist)
	{
		TargetEntry *entry = flatCopyTargetEntry(lfirst(cell));

		if (lfirst_int(source) == FROM_COUNT ||
		    (lfirst_int(source) < FROM_TABLE && !computes_ranks))
			entry->expr = (Expr *) makeNullConst(exprType((Node *) entry->expr), -1, InvalidOid);
		entries = lappend(entries, entry);
	}
	return ExecBuildProjectionInfo(entries, scan->table.ps.ps_ExprContext,
	                               scan->node.ss.ss_ScanTupleSlot, &scan->table.ps, NULL);
}

static ExprState *
build_conditions(SieveScan *scan, bool on_searched)
{
	int searched = columns_searched(scan->index);
	List *conditions = NIL;
	ListCell *column;
	ListCell *cell;

	forboth (column, scan->plan.condition_columns, cell, scan->plan.conditions)
		if ((lfirst_int(column) == searched) == on_searched)
			conditions = lappend(conditions, lfirst(cell));
	return ExecInitQual(conditions, &scan->node.ss.ps);
}

static void
begin_scan(CustomScanState *node, EState *executor, int flags UNUSED)
{
	SieveScan *scan = (SieveScan *) node;
	Relation table = node->ss.ss_currentRelation;
	Index number = ((Scan *) node->ss.ps.plan)->scanrelid;
	ListCell *cell;

	scan->index = index_open(scan->plan.index, exec_rt_fetch(number, executor)->rellockmode);
	scan->keys = scan_keys_create(&scan->plan, scan->index, &node->ss.ps);
	scan->table.ps = (PlanState){.type = T_ScanState, .plan = node->ss.ps.plan, .state = executor};
	ExecAssignExprContext(executor, &scan->table.ps);
	ExecInitScanTupleSlot(executor, &scan->table, RelationGetDescr(table),
	                      table_slot_callbacks(table));

	/* This is also where the right to call the statement's functions is checked. */
	scan->from_table = scan->from_scratch = build_projection(scan, true);
	node->ss.ps.subPlan = list_concat(node->ss.ps.subPlan, scan->table.ps.subPlan);
	if (scan->plan.query != NULL)
		scan->from_table = build_projection(scan, false);
	scan->search_conditions = build_conditions(scan, true);
	if (executor->es_epq_active != NULL)
		scan->filter_conditions = build_conditions(scan, false);
	foreach (cell, scan->plan.sources)
		scan->counter.columns |= lfirst_int(cell) >= 0 ? 1U << lfirst_int(cell) : 0;
}

/* The parts of the scan tuple that the index has, and NULL for the rest. */
static TupleTableSlot *
take_from_index(SieveScan *scan, const Datum *values, const bool *nulls, int64 count)
{
	TupleTableSlot *slot = ExecClearTuple(scan->node.ss.ss_ScanTupleSlot);
	ListCell *cell;

	foreach (cell, scan->plan.sources)
	{
		int source = lfirst_int(cell);

		slot->tts_values[foreach_current_index(cell)] =
			source >= 0 ? values[source] : Int64GetDatum(count);
		slot->tts_isnull[foreach_current_index(cell)] =
			source >= 0 ? nulls[source] : source != FROM_COUNT;
	}
	return ExecStoreVirtualTuple(slot);
}

/* The distance can be NULL. The TID is for WHERE CURRENT OF. */
static TupleTableSlot *
take_from_table(SieveScan *scan, TupleTableSlot *row, const double *distance)
{
	TupleTableSlot *slot;
	ListCell *cell;

	ResetExprContext(scan->table.ps.ps_ExprContext);
	scan->table.ps.ps_ExprContext->ecxt_scantuple = row;
	slot = ExecProject(distance != NULL ? scan->from_table : scan->from_scratch);
	slot->tts_tid = row->tts_tid;
	slot->tts_tableOid = row->tts_tableOid;
	foreach (cell, scan->plan.sources)
		if (distance != NULL && lfirst_int(cell) < FROM_TABLE)
		{
			slot->tts_values[foreach_current_index(cell)] =
				Float8GetDatum(lfirst_int(cell) == FROM_RANK ? 0 - *distance : *distance);
			slot->tts_isnull[foreach_current_index(cell)] = false;
		}
	return slot;
}

static bool
holds(SieveScan *scan, ExprState *conditions)
{
	ExprContext *context = scan->node.ss.ps.ps_ExprContext;

	context->ecxt_scantuple = scan->node.ss.ss_ScanTupleSlot;
	return ExecQualAndReset(conditions, context);
}

static bool
passes_recheck(SieveScan *scan)
{
	if (holds(scan, scan->search_conditions))
		return true;
	InstrCountFiltered2(scan, 1);
	return false;
}

static void
store_count(Counter *counter, const Datum *values, const bool *nulls, int64 count)
{
	SieveScan *scan = scan_of(counter, counter);

	tuplestore_puttupleslot(scan->counts, take_from_index(scan, values, nulls, count));
}

static void
store_if_matching(Counter *counter, TupleTableSlot *row)
{
	SieveScan *scan = scan_of(counter, counter);
	TupleTableSlot *slot = take_from_table(scan, row, NULL);
	ListCell *cell;

	if (!passes_recheck(scan))
		return;
	foreach (cell, scan->plan.sources)
		if (lfirst_int(cell) >= 0)
		{
			scan->values[lfirst_int(cell)] = slot->tts_values[foreach_current_index(cell)];
			scan->nulls[lfirst_int(cell)] = slot->tts_isnull[foreach_current_index(cell)];
		}
	store_count(counter, scan->values, scan->nulls, 1);
}

static void
count_all(void *state)
{
	SieveScan *scan = state;
	ScanRequest request = {scan->node.ss.ss_currentRelation, scan->node.ss.ps.state->es_snapshot,
	                       scan->keys.keys, .key_count = scan->keys.count};
	MemoryContext caller = MemoryContextSwitchTo(scan->keys.context->ecxt_per_tuple_memory);

	tuplestore_clear(scan->counts);
	count_matches(scan->index, &request, &scan->counter);
	MemoryContextSwitchTo(caller);
}

/* The other half of work_mem is for a histogram. */
static void
start_counts(SieveScan *scan)
{
	if (scan->counts == NULL)
	{
		scan->counts = tuplestore_begin_heap(false, false, work_mem / 2);
		scan->stored = ExecInitExtraTupleSlot(scan->node.ss.ps.state,
		                                      scan->node.ss.ss_ScanTupleSlot->tts_tupleDescriptor,
		                                      &TTSOpsMinimalTuple);
		scan->counter.add_rows = store_count;
		scan->counter.add_doubtful_row = store_if_matching;
	}
	restart_if_overtaken(count_all, scan);
}

static TupleTableSlot *
next_count(SieveScan *scan)
{
	TupleTableSlot *slot = ExecClearTuple(scan->node.ss.ss_ScanTupleSlot);
	int columns = slot->tts_tupleDescriptor->natts;

	if (!tuplestore_gettupleslot(scan->counts, true, false, scan->stored))
		return NULL;
	slot_getallattrs(scan->stored);
	memcpy(slot->tts_values, scan->stored->tts_values, columns * sizeof(Datum));
	memcpy(slot->tts_isnull, scan->stored->tts_isnull, columns * sizeof(bool));
	return ExecStoreVirtualTuple(slot);
}

static void
start_rows(SieveScan *scan)
{
	if (scan->rows == NULL)
		scan->rows = index_begin_plain_scan(scan->node.ss.ss_currentRelation, scan->index,
		                                    scan->node.ss.ps.state->es_snapshot, scan->keys.count);
	index_rescan(scan->rows, scan->keys.keys, scan->keys.count, NULL, 0);
	index_scan_set_order(scan->rows, &scan->keys.order);
	if (scan->plan.output == OUTPUT_FILTERS)
		index_scan_want_filters(scan->rows, scan->counter.columns, scan->values, scan->nulls);
}

static void
start(SieveScan *scan)
{
	scan_keys_compute(&scan->keys);
	if (scan->plan.output == OUTPUT_COUNTS)
		start_counts(scan);
	else
		start_rows(scan);
	scan->has_started = true;
}

static TupleTableSlot *
next_row(SieveScan *scan)
{
	IndexScanDesc rows = scan->rows;
	TupleTableSlot *row = scan->table.ss_ScanTupleSlot;

	while (index_getnext_tid(rows, ForwardScanDirection) != NULL)
	{
		const Match *match = index_scan_match(rows);
		bool is_ranked =
			scan->plan.query != NULL && !match->distance_is_null && !isinf(match->distance);

		CHECK_FOR_INTERRUPTS();
		if (scan->plan.output == OUTPUT_FILTERS && !rows->xs_recheck &&
		    index_scan_match_is_all_visible(rows))
		{
			PredicateLockPage(rows->heapRelation, ItemPointerGetBlockNumber(&rows->xs_heaptid),
			                  rows->xs_snapshot);
			row = take_from_index(scan, scan->values, scan->nulls, 1);
			row->tts_tid = rows->xs_heaptid;
			row->tts_tableOid = RelationGetRelid(rows->heapRelation);
			return row;
		}
		scan->fetches++;
		if (!index_fetch_heap(rows, row))
			continue;
		take_from_table(scan, row, is_ranked ? &match->distance : NULL);
		if (!rows->xs_recheck || passes_recheck(scan))
			return scan->node.ss.ss_ScanTupleSlot;
	}
	return NULL;
}

static TupleTableSlot *
next_tuple(ScanState *table)
{
	SieveScan *scan = scan_of(table, table);

	if (!scan->has_started)
		start(scan);
	return scan->plan.output == OUTPUT_COUNTS ? next_count(scan) : next_row(scan);
}

/* For a row that FOR UPDATE has had to wait for. */
static bool
recheck_new_version(ScanState *table, TupleTableSlot *row)
{
	SieveScan *scan = scan_of(table, table);

	take_from_table(scan, row, NULL);
	return holds(scan, scan->filter_conditions) && holds(scan, scan->search_conditions);
}

/* ExecScan() is asked only to fetch, since the row that it may substitute is not a scan tuple. */
static TupleTableSlot *
run_scan(CustomScanState *node)
{
	SieveScan *scan = (SieveScan *) node;
	PlanState *state = &node->ss.ps;

	for (;;)
	{
		TupleTableSlot *fetched = ExecScan(&scan->table, next_tuple, recheck_new_version);

		if (TupIsNull(fetched))
			return ExecClearTuple(node->ss.ss_ScanTupleSlot);
		if (holds(scan, state->qual))
			return state->ps_ProjInfo != NULL ? ExecProject(state->ps_ProjInfo)
			                                  : node->ss.ss_ScanTupleSlot;
		InstrCountFiltered1(node, 1);
	}
}

static void
rescan(CustomScanState *node)
{
	((SieveScan *) node)->has_started = false;
	ExecScanReScan(&node->ss);
}

static void
end_scan(CustomScanState *node)
{
	SieveScan *scan = (SieveScan *) node;

	if (scan->rows != NULL)
		index_endscan(scan->rows);
	if (scan->counts != NULL)
		tuplestore_end(scan->counts);
	index_close(scan->index, NoLock);
}

static void
explain_scan(CustomScanState *node, List *ancestors, ExplainState *explain)
{
	SieveScan *scan = (SieveScan *) node;
	const Instrumentation *counts = node->ss.ps.instrument;

	scan_plan_explain(&scan->plan, node, ancestors, explain);
	if (!explain->analyze || counts == NULL)
		return;
	if (counts->nfiltered2 > 0)
		ExplainPropertyFloat("Rows Removed by Index Recheck", NULL,
		                     counts->nfiltered2 / Max(counts->nloops, 1), 0, explain);
	if (scan->plan.output != OUTPUT_ROWS)
		ExplainPropertyUInteger("Heap Fetches", NULL, scan->fetches + scan->counter.fetches,
		                        explain);
}

static const CustomExecMethods scan_methods = {
	.CustomName = "Sieve Scan",
	.BeginCustomScan = begin_scan,
	.ExecCustomScan = run_scan,
	.EndCustomScan = end_scan,
	.ReScanCustomScan = rescan,
	.ExplainCustomScan = explain_scan,
};

static Node *
create_scan(CustomScan *plan)
{
	SieveScan *scan = (SieveScan *) newNode(sizeof(SieveScan), T_CustomScanState);

	scan->node.methods = &scan_methods;
	scan->plan = scan_plan_load(plan);
	return (Node *) scan;
}

const CustomScanMethods scan_plan_methods = {"Sieve Scan", create_scan};
