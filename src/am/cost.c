/*
 * cost.c
 *	  Tells the planner what an index scan costs.
 *
 * The planner charges one cpu_operator_cost for LIKE on a row of any length, and nothing for
 * detoasting it, so its units say little about the time that text takes. What holds whatever
 * the row size is the ratio of an index search to a sequential scan. The format estimates that,
 * and the cost is that share of the planner's own figure for the sequential scan.
 */
#include "postgres.h"

#include "access/genam.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"

#include "am/callbacks.h"
#include "compat.h"
#include "text/fold.h"

/* Opening a segment and looking up a few keys, in calls of an operator. */
#define OPERATORS_PER_SEGMENT 50

/* More than the planner adds to a plan that is switched off. */
#define UNUSABLE_COST 1e15

typedef struct IndexFacts
{
	const Format *format;
	double segments;
	double pending_pages;
	bool usable;
} IndexFacts;

static IndexFacts
read_facts(const IndexOptInfo *info)
{
	IndexFacts facts = {.segments = 1, .usable = true};
	Relation index;
	Directory *directory;

	if (info->hypothetical)
		return facts;
	index = index_open(info->indexoid, NoLock);
	directory = directory_read(index);
	facts.format = format_of(index);
	facts.usable = directory->meta.unicode_version == fold_unicode_version();
	facts.segments = 0;
	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		facts.segments += run->entry.state == RUN_SEGMENT;
		facts.pending_pages += run->entry.state == RUN_LOG ? run_pages(run) : 0;
	}
	index_close(index, NoLock);
	return facts;
}

static double
clause_effort(PlannerInfo *root, const IndexOptInfo *info, const Format *format, Expr *clause)
{
	Oid family = info->opfamily[0];
	const struct varlena *argument = NULL;
	ScalarArrayOpExpr *any;
	OpExpr *call;
	Node *operand;

	if (IsA(clause, ScalarArrayOpExpr))
	{
		any = (ScalarArrayOpExpr *) clause;
		return estimate_element_count(root, lsecond(any->args)) *
			   format->search->effort(get_op_opfamily_strategy(any->opno, family), any->inputcollid,
									  NULL);
	}
	call = castNode(OpExpr, clause);
	operand = estimate_expression_value(root, lsecond(call->args));
	while (IsA(operand, RelabelType))
		operand = (Node *) ((RelabelType *) operand)->arg;
	if (IsA(operand, Const) && ((Const *) operand)->constisnull)
		return 0;
	if (IsA(operand, Const))
		argument = PG_DETOAST_DATUM(((Const *) operand)->constvalue);
	return format->search->effort(get_op_opfamily_strategy(call->opno, family),
								  call->inputcollid, argument);
}

/* The cheapest clause drives a search, and the others are tested only on the rows it finds. */
static double
search_effort(PlannerInfo *root, const IndexOptInfo *info, const Format *format, List *clauses)
{
	double least = -1;
	ListCell *cell;

	if (format == NULL)
		return 0;
	foreach (cell, clauses)
	{
		double effort = clause_effort(root, info, format, lfirst_node(RestrictInfo, cell)->clause);

		least = least < 0 ? effort : Min(least, effort);
	}
	return Max(least, 0);
}

void
am_estimate_cost(PlannerInfo *root, IndexPath *path, double loops UNUSED, Cost *startup, Cost *total,
				 Selectivity *selectivity, double *correlation, double *pages)
{
	IndexOptInfo *info = path->indexinfo;
	List *clauses = get_quals_from_indexclauses(path->indexclauses);
	IndexFacts facts = read_facts(info);
	double effort = search_effort(root, info, facts.format, clauses);
	double rows = Max(info->tuples, 1);
	double page_cost;
	Cost sequential;

	get_tablespace_page_costs(info->reltablespace, NULL, &page_cost);
	sequential = info->rel->pages * page_cost * Min(rows / Max(info->rel->tuples, 1), 1) +
				 rows * (cpu_tuple_cost + cpu_operator_cost);
	*selectivity = clauselist_selectivity(root, add_predicate_to_index_quals(info, clauses),
										  (int) info->rel->relid, JOIN_INNER, NULL);
	*startup = index_other_operands_eval_cost(root, clauses) +
			   OPERATORS_PER_SEGMENT * cpu_operator_cost + (facts.usable ? 0 : UNUSABLE_COST);
	*total = *startup + facts.segments * OPERATORS_PER_SEGMENT * cpu_operator_cost +
			 facts.pending_pages * page_cost + effort * sequential +
			 *selectivity * info->rel->tuples * cpu_operator_cost;
	*pages = Min(effort, 1) * info->pages + 1;

	/* Rows come back in the order in which they were added, which is mostly the table's. */
	*correlation = 1;
}
