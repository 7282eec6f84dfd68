/*
 * scan_plan.c
 *	  Keeps a Sieve Scan's plan in a form that the server can copy, and explains it.
 */
#include "postgres.h"

#include "commands/explain.h"
#include "nodes/makefuncs.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"

#include "am/executor/scan_plan.h"
#include "compat.h"

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

void
scan_plan_store(const ScanPlan *plan, CustomScan *node)
{
	node->custom_private = list_make4(list_make2_oid(plan->index, plan->distance_operator),
	                                  list_make5_int(plan->output, plan->order, plan->order_column,
	                                                 plan->descends, plan->nulls_first),
	                                  plan->sources, plan->condition_columns);
	node->custom_exprs = list_make3(plan->conditions, plan->query, plan->sort_key);
}

ScanPlan
scan_plan_load(const CustomScan *node)
{
	List *oids = linitial(node->custom_private);
	List *numbers = lsecond(node->custom_private);

	return (ScanPlan){.index = linitial_oid(oids),
	                  .distance_operator = lsecond_oid(oids),
	                  .output = list_nth_int(numbers, 0),
	                  .order = list_nth_int(numbers, 1),
	                  .order_column = list_nth_int(numbers, 2),
	                  .descends = list_nth_int(numbers, 3),
	                  .nulls_first = list_nth_int(numbers, 4),
	                  .sources = lthird(node->custom_private),
	                  .condition_columns = lfourth(node->custom_private),
	                  .conditions = linitial(node->custom_exprs),
	                  .query = lsecond(node->custom_exprs),
	                  .sort_key = lthird(node->custom_exprs)};
}

/* The server would put brackets around a column of the scan tuple that is not one of the table. */
static const char *
describe(Expr *expression, const CustomScan *node, List *context, const ExplainState *explain)
{
	if (IsA(expression, Var) && ((Var *) expression)->varno == INDEX_VAR)
		expression =
			list_nth_node(TargetEntry, node->custom_scan_tlist, ((Var *) expression)->varattno - 1)
				->expr;
	return deparse_expression((Node *) expression, context, explain->verbose, false);
}

static const char *
describe_direction(const ScanPlan *plan)
{
	return plan->descends ? (plan->nulls_first ? " DESC" : " DESC NULLS LAST")
	                      : (plan->nulls_first ? " NULLS FIRST" : "");
}

void
scan_plan_explain(const ScanPlan *plan, CustomScanState *node, List *ancestors,
                  ExplainState *explain)
{
	CustomScan *scan = (CustomScan *) node->ss.ps.plan;
	List *context = set_deparse_context_plan(explain->deparse_cxt, &scan->scan.plan, ancestors);
	List *supplied = NIL;
	ListCell *source;
	ListCell *entry;

	ExplainPropertyText("Index Name", get_rel_name(plan->index), explain);
	if (plan->conditions != NIL)
		ExplainPropertyText("Index Cond",
		                    describe(make_ands_explicit(plan->conditions), scan, context, explain),
		                    explain);
	if (plan->order != ORDER_NONE)
		ExplainPropertyText("Order By",
		                    psprintf("%s%s", describe(plan->sort_key, scan, context, explain),
		                             describe_direction(plan)),
		                    explain);
	forboth (source, plan->sources, entry, scan->custom_scan_tlist)
		if (lfirst_int(source) >= 0)
			supplied =
				lappend(supplied, unconstify(char *, describe(lfirst_node(TargetEntry, entry)->expr,
			                                                  scan, context, explain)));
	if (plan->output != OUTPUT_ROWS)
		ExplainPropertyText("Index Output",
		                    plan->output == OUTPUT_COUNTS ? "counts" : "filter columns", explain);
	if (plan->output == OUTPUT_COUNTS && supplied != NIL)
		ExplainPropertyList("Counted By", supplied, explain);
}
