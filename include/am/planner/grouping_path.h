/*
 * grouping_path.h
 *	  The path for a count or a facet: the server's own aggregation adds up an index's counts.
 */
#ifndef SIEVE_AM_PLANNER_GROUPING_PATH_H
#define SIEVE_AM_PLANNER_GROUPING_PATH_H

#include "nodes/pathnodes.h"

extern void add_grouping_path(PlannerInfo *root, RelOptInfo *table, RelOptInfo *grouped,
                              const GroupPathExtraData *extra);

#endif
