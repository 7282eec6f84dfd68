/*
 * argument_estimates.h
 *	  The value that a search's argument is expected to have, worked out once for each plan.
 */
#ifndef SIEVE_AM_PLANNER_ARGUMENT_ESTIMATES_H
#define SIEVE_AM_PLANNER_ARGUMENT_ESTIMATES_H

#include "nodes/pathnodes.h"

/*
 * As estimate_expression_value(), which calls stable functions. Some of those read a whole
 * partitioned index, and the planner asks several times for each partition.
 */
extern Node *estimate_argument(PlannerInfo *root, Node *argument);

/* Whether a search has been planned blind since this was last set, for want of a parameter's value.
 */
extern bool argument_was_unknown;

/* For the argument of @@@. Other operators are the server's, and so is the choice of their plans.
 */
extern void argument_note_if_unknown(const PlannerInfo *root, Node *argument);

#endif
