/*
 * ordered_path.h
 *	  The path that gives rows by rank, by boosted rank or by a filter column.
 */
#ifndef SIEVE_AM_PLANNER_ORDERED_PATH_H
#define SIEVE_AM_PLANNER_ORDERED_PATH_H

#include "nodes/pathnodes.h"

/* NULL unless the index can give the query's first sort key. Takes the index's IndexClauses. */
extern Path *ordered_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses);

#endif
