/*
 * scan_plan.h
 *	  The plan node "Sieve Scan", which does what the server's index scans cannot ask for.
 *
 * It gives rows in an order, with their rank; or only their filter columns, without the table; or
 * how many rows have each combination of those. Its scan tuple is its custom_scan_tlist, so the
 * server itself points the plan's expressions at the columns that the index supplies.
 */
#ifndef SIEVE_AM_EXECUTOR_SCAN_PLAN_H
#define SIEVE_AM_EXECUTOR_SCAN_PLAN_H

#include "nodes/extensible.h"

#include "am/scan/request.h"

typedef enum ScanOutput
{
	OUTPUT_ROWS,
	OUTPUT_FILTERS,
	OUTPUT_COUNTS
} ScanOutput;

/* Where a column of the scan tuple comes from, unless that is the index's column of some number. */
enum
{
	FROM_TABLE = -1, /* NULL if the table has not been read */
	FROM_RANK = -2,
	FROM_DISTANCE = -3,
	FROM_COUNT = -4
};

typedef struct ScanPlan
{
	Oid index;
	ScanOutput output;
	List *sources; /* integers, for the scan tuple */

	/* Each has the index's column on the left. */
	List *conditions;
	List *condition_columns;

	OrderKind order;
	int order_column;
	bool descends;
	bool nulls_first;
	Oid distance_operator;
	Expr *query;    /* of the distance */
	Expr *sort_key; /* for EXPLAIN */
} ScanPlan;

extern const CustomScanMethods scan_plan_methods;

/* To and from the node's custom_private and custom_exprs. */
extern void scan_plan_store(const ScanPlan *plan, CustomScan *node);
extern ScanPlan scan_plan_load(const CustomScan *node);

extern void scan_plan_explain(const ScanPlan *plan, CustomScanState *node, List *ancestors,
                              struct ExplainState *explain);

#endif
