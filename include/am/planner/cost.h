/*
 * cost.h
 *	  Costs for the paths that Sieve adds itself.
 */
#ifndef SIEVE_AM_PLANNER_COST_H
#define SIEVE_AM_PLANNER_COST_H

#include "nodes/pathnodes.h"

extern bool index_has_toasted_values(const IndexOptInfo *index);

/* Returns whether it has lowered the cost. */
extern bool cost_discount_for_toast(PlannerInfo *root, IndexPath *path);

#endif
