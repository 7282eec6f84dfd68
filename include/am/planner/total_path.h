/*
 * total_path.h
 *	  Paths that become a Sieve Total.
 */
#ifndef SIEVE_AM_PLANNER_TOTAL_PATH_H
#define SIEVE_AM_PLANNER_TOTAL_PATH_H

#include "nodes/pathnodes.h"

/* Adds a path for each of the table's, if the query's window functions only count all its rows. */
extern void add_total_paths(PlannerInfo *root, RelOptInfo *table, RelOptInfo *windowed);

/* Whether the query has such a function, and will have to read all the rows for it. */
extern bool total_needs_all_rows(PlannerInfo *root, IndexOptInfo *index, List *clauses);

/* Has grouping sets add up counts, which the planner can ask only of other aggregations. */
extern Path *total_path_combining(GroupingSetsPath *grouping);

#endif
