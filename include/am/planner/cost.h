/*
 * cost.h
 *	  Costs for the paths that Sieve adds itself.
 */
#ifndef SIEVE_AM_PLANNER_COST_H
#define SIEVE_AM_PLANNER_COST_H

#include "nodes/pathnodes.h"

extern bool index_has_toasted_values(const IndexOptInfo *index);

/* The total cost that is to a sequential scan's as the path's estimated time is to that scan's. */
extern Cost cost_in_proportion_to_time(PlannerInfo *root, const IndexPath *path);

#endif
