/*
 * index_clauses.c
 *	  Compares operators, operands and collations with those of an index's columns.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "catalog/pg_am_d.h"
#include "catalog/pg_operator_d.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "parser/parse_coerce.h"
#include "utils/fmgrprotos.h"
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

/*
 * citext, for one, has operators of its own on the server's functions for text. Returns the same
 * condition with the operator for text, or NULL.
 */
static Expr *
spell_for_text(const IndexOptInfo *index, Expr *clause, Comparison comparison)
{
	static const Oid operators[] = {OID_TEXT_LIKE_OP, OID_TEXT_ICLIKE_OP, OID_TEXT_REGEXEQ_OP,
	                                OID_TEXT_ICREGEXEQ_OP};
	static const PGFunction functions[] = {textlike, texticlike, textregexeq, texticregexeq};
	Expr *left = linitial(comparison.arguments);
	Expr *right = lsecond(comparison.arguments);
	size_t which = 0;
	FmgrInfo info;

	if (index->opcintype[0] != TEXTOID || !IsBinaryCoercible(exprType((Node *) left), TEXTOID))
		return NULL;
	fmgr_info(get_opcode(comparison.operator_id), &info);
	while (which < lengthof(functions) && functions[which] != info.fn_addr)
		which++;
	if (which == lengthof(functions))
		return NULL;
	left = (Expr *) makeRelabelType(left, TEXTOID, -1, exprCollation((Node *) left),
	                                COERCE_IMPLICIT_CAST);
	if (IsA(clause, OpExpr))
		clause = make_opclause(operators[which], BOOLOID, false, left, right, InvalidOid,
		                       comparison.collation);
	else
	{
		ScalarArrayOpExpr *any = copyObject((ScalarArrayOpExpr *) clause);

		any->opno = operators[which];
		any->opfuncid = get_opcode(any->opno);
		any->args = list_make2(left, right);
		clause = (Expr *) any;
	}
	return clause;
}

/* The condition as the index takes it, or NULL. */
static RestrictInfo *
find_index_condition(PlannerInfo *root, IndexOptInfo *index, RestrictInfo *restriction)
{
	Comparison comparison = comparison_of(restriction);
	Expr *respelled;

	if (!index_can_take_arguments(root, index, comparison.arguments) ||
	    !restriction_is_securely_promotable(restriction, index->rel))
		return NULL;
	if (strategy_for_column(index, 0, comparison) != 0)
		return restriction;
	respelled = spell_for_text(index, restriction->clause, comparison);
	if (respelled == NULL)
		return NULL;
	restriction = make_simple_restrictinfo(root, respelled);
	return strategy_for_column(index, 0, comparison_of(restriction)) != 0 ? restriction : NULL;
}

List *
index_find_clauses(PlannerInfo *root, IndexOptInfo *index)
{
	List *clauses = NIL;
	ListCell *cell;

	foreach (cell, index->indrestrictinfo)
	{
		RestrictInfo *condition = find_index_condition(root, index, lfirst(cell));

		if (condition != NULL)
		{
			IndexClause *clause = makeNode(IndexClause);

			clause->rinfo = lfirst(cell);
			clause->indexquals = list_make1(condition);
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
