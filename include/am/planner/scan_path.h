/*
 * scan_path.h
 *	  Paths that become a Sieve Scan. Each has the cost of the index path that it is made from.
 */
#ifndef SIEVE_AM_PLANNER_SCAN_PATH_H
#define SIEVE_AM_PLANNER_SCAN_PATH_H

#include "nodes/pathnodes.h"

#include "am/executor/scan_plan.h"

/* The plan needs only its output and its order. */
extern Path *scan_path_create(IndexPath *index_path, ScanPlan plan);

/* Whether the index's filter columns are enough for an expression, which can have counts in it. */
extern bool filters_can_compute(PlannerInfo *root, IndexOptInfo *index, Node *expression);

/* The same for those of the table's conditions that are not among the IndexClauses. */
extern bool filters_can_test_the_rest(PlannerInfo *root, IndexOptInfo *index, List *clauses);

/* NULL if the query needs more than filter columns, or the server's own index-only scan will do. */
extern Path *filter_only_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses);

#endif
