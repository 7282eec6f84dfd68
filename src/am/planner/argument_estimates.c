/*
 * argument_estimates.c
 *	  Keeps the estimates of each plan that is being made, for as long as the planner's memory
 *	  lasts.
 */
#include "postgres.h"

#include "lib/ilist.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/memutils.h"

#include "am/planner/argument_estimates.h"

typedef struct PlanEstimates
{
	dlist_node node;
	MemoryContextCallback forget;
	const PlannerGlobal *plan;
	List *arguments;
	List *values;
} PlanEstimates;

/* The newest first. A function that is being estimated can have plans made too. */
static dlist_head plans = DLIST_STATIC_INIT(plans);

Blindness plan_blindness;

static bool
has_parameter(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	return IsA(node, Param) ? ((Param *) node)->paramkind == PARAM_EXTERN
	                        : expression_tree_walker(node, has_parameter, unused);
}

void
argument_note_if_unknown(const PlannerInfo *root, Node *argument)
{
	plan_blindness.lacks_argument |=
		root->glob->boundParams == NULL && has_parameter(argument, NULL);
}

static void
forget(void *estimates)
{
	dlist_delete(&((PlanEstimates *) estimates)->node);
}

static PlanEstimates *
estimates_of(PlannerGlobal *plan)
{
	PlanEstimates *estimates;
	dlist_iter iterator;

	dlist_foreach(iterator, &plans)
	{
		estimates = dlist_container(PlanEstimates, node, iterator.cur);
		if (estimates->plan == plan)
			return estimates;
	}
	estimates = palloc(sizeof(PlanEstimates));
	*estimates = (PlanEstimates){.forget = {.func = forget, .arg = estimates}, .plan = plan};
	dlist_push_head(&plans, &estimates->node);
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &estimates->forget);
	return estimates;
}

Node *
estimate_argument(PlannerInfo *root, Node *argument)
{
	PlanEstimates *estimates;
	MemoryContext caller;
	int number = 0;

	if (IsA(argument, Const) || contain_var_clause(argument))
		return argument;
	caller = MemoryContextSwitchTo(GetMemoryChunkContext(root->glob));
	estimates = estimates_of(root->glob);
	while (number < list_length(estimates->arguments) &&
	       !equal(list_nth(estimates->arguments, number), argument))
		number++;
	if (number == list_length(estimates->arguments))
	{
		estimates->values = lappend(estimates->values, estimate_expression_value(root, argument));
		estimates->arguments = lappend(estimates->arguments, copyObject(argument));
	}
	MemoryContextSwitchTo(caller);
	return list_nth(estimates->values, number);
}
