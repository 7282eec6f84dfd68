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

/* Of the plan that is being made. */
typedef struct Blindness
{
	bool lacks_argument; /* of @@@, for want of a parameter's value */
	bool suits_any_argument;
} Blindness;

extern Blindness plan_blindness;

/*
 * For the argument of @@@. Other operators are the server's, and so is the choice of their plans.
 */
extern void argument_note_if_unknown(const PlannerInfo *root, Node *argument);

#endif
