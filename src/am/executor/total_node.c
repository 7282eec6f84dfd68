/*
 * total_node.c
 *	  Runs a Sieve Total.
 */
#include "postgres.h"

#include "executor/executor.h"

#include "am/executor/total_node.h"
#include "compat.h"

typedef struct Total
{
	CustomScanState node; /* first, so that a node is also its Total */
	bool has_counted;
	int64 total;
} Total;

static void
begin_total(CustomScanState *node, EState *executor, int flags)
{
	ListCell *cell;

	foreach (cell, ((CustomScan *) node->ss.ps.plan)->custom_plans)
		node->custom_ps = lappend(node->custom_ps, ExecInitNode(lfirst(cell), executor, flags));
}

static int64
add_counts(PlanState *counts)
{
	int64 total = 0;
	bool is_null;

	for (TupleTableSlot *slot = ExecProcNode(counts); !TupIsNull(slot); slot = ExecProcNode(counts))
		total += DatumGetInt64(slot_getattr(slot, 1, &is_null));
	return total;
}

static TupleTableSlot *
next_row(ScanState *node)
{
	Total *total = (Total *) node;
	TupleTableSlot *slot = ExecClearTuple(node->ss_ScanTupleSlot);
	TupleTableSlot *row = ExecProcNode(linitial(total->node.custom_ps));

	if (TupIsNull(row))
		return slot;
	if (!total->has_counted && list_length(total->node.custom_ps) > 1)
		total->total = add_counts(lsecond(total->node.custom_ps));
	total->has_counted = true;
	slot_getallattrs(row);
	for (int i = 0; i < slot->tts_tupleDescriptor->natts; i++)
	{
		slot->tts_values[i] =
			i < row->tts_nvalid ? row->tts_values[i] : Int64GetDatum(total->total);
		slot->tts_isnull[i] = i < row->tts_nvalid && row->tts_isnull[i];
	}
	return ExecStoreVirtualTuple(slot);
}

static TupleTableSlot *
run_total(CustomScanState *node)
{
	TupleTableSlot *slot = next_row(&node->ss);
	PlanState *state = &node->ss.ps;

	if (TupIsNull(slot) || state->ps_ProjInfo == NULL)
		return slot;
	ResetExprContext(state->ps_ExprContext);
	state->ps_ExprContext->ecxt_scantuple = slot;
	return ExecProject(state->ps_ProjInfo);
}

static void
rescan_total(CustomScanState *node)
{
	ListCell *cell;

	((Total *) node)->has_counted = false;
	foreach (cell, node->custom_ps)
	{
		PlanState *child = lfirst(cell);

		if (node->ss.ps.chgParam != NULL)
			UpdateChangedParamSet(child, node->ss.ps.chgParam);
		if (child->chgParam == NULL)
			ExecReScan(child);
	}
}

static void
end_total(CustomScanState *node)
{
	ListCell *cell;

	foreach (cell, node->custom_ps)
		ExecEndNode(lfirst(cell));
}

static const CustomExecMethods total_methods = {
	.CustomName = "Sieve Total",
	.BeginCustomScan = begin_total,
	.ExecCustomScan = run_total,
	.EndCustomScan = end_total,
	.ReScanCustomScan = rescan_total,
};

/*
 * From PostgreSQL 18 on, EXPLAIN can print a window function only under a WindowAgg. The planner
 * needed it to link the plan's expressions, but nothing does now. So the aggregate in
 * custom_private, which has the same type and lasts as long, takes its place.
 */
static Node *
create_total(CustomScan *plan)
{
	Total *total = (Total *) newNode(sizeof(Total), T_CustomScanState);
	ListCell *cell;

	foreach (cell, plan->custom_scan_tlist)
		if (IsA(lfirst_node(TargetEntry, cell)->expr, WindowFunc))
			lfirst_node(TargetEntry, cell)->expr = linitial(plan->custom_private);
	total->node.methods = &total_methods;
	return (Node *) total;
}

const CustomScanMethods total_plan_methods = {"Sieve Total", create_total};
