/*
 * ordered_path.h
 *	  The index path that gives rows by rank.
 */
#ifndef SIEVE_AM_PLANNER_ORDERED_PATH_H
#define SIEVE_AM_PLANNER_ORDERED_PATH_H

#include "nodes/pathnodes.h"

/* NULL unless the index can give the query's first sort key. Takes the index's IndexClauses. */
extern IndexPath *ordered_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses);

/* Whether a scan may compute the index's expressions for rows that a policy has yet to pass. */
extern bool index_may_compute_expression(PlannerInfo *root, const IndexOptInfo *index);

#endif
