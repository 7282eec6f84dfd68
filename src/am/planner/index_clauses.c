/*
 * index_clauses.c
 *	  Compares operators, operands and collations with those of an index's columns.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "catalog/pg_am_d.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "am/format.h"
#include "am/planner/index_clauses.h"

/* "a operator b" or "a operator ANY (b)". */
typedef struct Comparison
{
	Oid operator_id;
	Oid collation;
	List *arguments; /* NIL for any other expression */
} Comparison;

static Comparison
comparison_of(const RestrictInfo *restriction)
{
	const OpExpr *call = (const OpExpr *) restriction->clause;
	const ScalarArrayOpExpr *any = (const ScalarArrayOpExpr *) restriction->clause;

	if (IsA(call, OpExpr) && list_length(call->args) == 2)
		return (Comparison){call->opno, call->inputcollid, call->args};
	if (IsA(any, ScalarArrayOpExpr) && any->useOr)
		return (Comparison){any->opno, any->inputcollid, any->args};
	return (Comparison){0};
}

/* 0 unless the left side is that column of the index, and the index serves the operator. */
static int
strategy_for_column(IndexOptInfo *index, int column, Comparison comparison)
{
	Oid collation = index->indexcollations[column];

	if (comparison.arguments == NIL ||
	    !match_index_to_operand(linitial(comparison.arguments), column, index) ||
	    (OidIsValid(collation) && collation != comparison.collation))
		return 0;
	return get_op_opfamily_strategy(comparison.operator_id, index->opfamily[column]);
}

bool
index_can_take_arguments(PlannerInfo *root, IndexOptInfo *index, List *arguments)
{
	Node *value;

	if (list_length(arguments) != 2 || !match_index_to_operand(linitial(arguments), 0, index))
		return false;
	value = lsecond(arguments);
	return bms_is_empty(pull_varnos(root, value)) && !contain_volatile_functions(value) &&
	       !expression_returns_set(value) && !contain_window_function(value) &&
	       !contain_agg_clause(value);
}

List *
index_find_clauses(PlannerInfo *root, IndexOptInfo *index)
{
	List *clauses = NIL;
	ListCell *cell;

	foreach (cell, index->indrestrictinfo)
	{
		RestrictInfo *restriction = lfirst(cell);
		Comparison comparison = comparison_of(restriction);

		if (strategy_for_column(index, 0, comparison) != 0 &&
		    index_can_take_arguments(root, index, comparison.arguments) &&
		    restriction_is_securely_promotable(restriction, index->rel))
		{
			IndexClause *clause = makeNode(IndexClause);

			clause->rinfo = restriction;
			clause->indexquals = list_make1(restriction);
			clauses = lappend(clauses, clause);
		}
	}
	return clauses;
}

static bool
column_is_fixed(IndexOptInfo *btree, int column)
{
	ListCell *cell;

	foreach (cell, btree->indrestrictinfo)
	{
		Comparison comparison = comparison_of(lfirst(cell));

		if (strategy_for_column(btree, column, comparison) == BTEqualStrategyNumber)
			return true;
		if (comparison.arguments == NIL)
			continue;
		comparison.operator_id = get_commutator(comparison.operator_id);
		comparison.arguments =
			list_make2(lsecond(comparison.arguments), linitial(comparison.arguments));
		if (strategy_for_column(btree, column, comparison) == BTEqualStrategyNumber)
			return true;
	}
	return false;
}

static bool
can_look_up(IndexOptInfo *index, Comparison equality)
{
	if ((index->relam != BTREE_AM_OID && index->relam != HASH_AM_OID) ||
	    (index->indpred != NIL && !index->predOK))
		return false;
	for (int column = 0; column < index->nkeycolumns; column++)
	{
		if (strategy_for_column(index, column, equality) != 0)
			return true;
		if (!column_is_fixed(index, column))
			break;
	}
	return false;
}

bool
path_has_rival_at_equality(const IndexPath *path)
{
	ListCell *clause;
	ListCell *rival;

	foreach (clause, get_quals_from_indexclauses(path->indexclauses))
	{
		Comparison comparison = comparison_of(lfirst(clause));

		if (strategy_for_column(path->indexinfo, 0, comparison) == STRATEGY_EQUAL)
			foreach (rival, path->indexinfo->rel->indexlist)
				if (can_look_up(lfirst(rival), comparison))
					return true;
	}
	return false;
}
