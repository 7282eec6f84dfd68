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
#include "parser/parsetree.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/typcache.h"

#include "am/columns.h"
#include "am/format.h"
#include "am/planner/argument_estimates.h"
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

const Format *
index_format(const IndexOptInfo *index)
{
	return format_of_family(index->relam, index->opfamily[index_searched_column(index)]);
}

/* A partition's policies are those of the table that the query names. */
static bool
has_row_security(PlannerInfo *root, Index table)
{
	while (planner_rt_fetch(table, root)->securityQuals == NIL)
	{
		if (root->append_rel_array == NULL || root->append_rel_array[table] == NULL)
			return false;
		table = root->append_rel_array[table]->parent_relid;
	}
	return true;
}

/*
 * A scan that ranks rows in the table computes the index's expression before the executor applies
 * any policy. The server allows that only for leakproof code.
 */
bool
index_may_compute_expression(PlannerInfo *root, const IndexOptInfo *index)
{
	return !contain_leaked_vars((Node *) index->indexprs) ||
	       !has_row_security(root, index->rel->relid);
}

int
index_searched_column(const IndexOptInfo *index)
{
	int column = 0;

	while (column + 1 < index->nkeycolumns && !type_is_searched(index->opcintype[column]))
		column++;
	return column;
}

List *
index_search_conditions(const IndexOptInfo *index, List *clauses)
{
	int searched = index_searched_column(index);
	List *conditions = NIL;
	ListCell *cell;

	foreach (cell, clauses)
	{
		const IndexClause *clause = lfirst(cell);

		if (clause->indexcol == searched &&
		    !IsA(linitial_node(RestrictInfo, clause->indexquals)->clause, NullTest))
			conditions = list_concat(conditions, clause->indexquals);
	}
	return conditions;
}

bool
index_can_take_arguments(PlannerInfo *root, IndexOptInfo *index, int column, List *arguments)
{
	Node *value;

	if (list_length(arguments) != 2 || !match_index_to_operand(linitial(arguments), column, index))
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
spell_for_text(Expr *clause, Comparison comparison)
{
	static const Oid operators[] = {OID_TEXT_LIKE_OP, OID_TEXT_ICLIKE_OP, OID_TEXT_REGEXEQ_OP,
	                                OID_TEXT_ICREGEXEQ_OP};
	static const PGFunction functions[] = {textlike, texticlike, textregexeq, texticregexeq};
	Expr *left = linitial(comparison.arguments);
	Expr *right = lsecond(comparison.arguments);
	size_t which = 0;
	FmgrInfo info;

	if (!IsBinaryCoercible(exprType((Node *) left), TEXTOID))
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

/* A boolean column by itself, or negated, as a comparison; otherwise NULL. */
static Expr *
spell_boolean(IndexOptInfo *index, int column, Expr *clause)
{
	Expr *operand = is_notclause(clause) ? get_notclausearg(clause) : clause;

	if (!match_index_to_operand((Node *) operand, column, index))
		return NULL;
	return make_opclause(BooleanEqualOperator, BOOLOID, false, operand,
	                     (Expr *) makeBoolConst(operand == clause, false), InvalidOid, InvalidOid);
}

/* varchar[] is cast to text[] for its elements to be compared. */
static Expr *
strip_array_relabel(Expr *array)
{
	const ArrayCoerceExpr *cast = (const ArrayCoerceExpr *) array;

	return IsA(array, ArrayCoerceExpr) && exprType((Node *) cast->arg) == VARCHARARRAYOID &&
	               cast->resulttype == TEXTARRAYOID
	           ? cast->arg
	           : array;
}

/* "value = ANY (column)" as "column @> ARRAY[value]"; otherwise NULL. */
static Expr *
spell_membership(IndexOptInfo *index, int column, Expr *clause)
{
	const ScalarArrayOpExpr *any = (const ScalarArrayOpExpr *) clause;
	ArrayExpr *one;
	Expr *array;
	Oid element;
	Oid left;
	Oid right;

	if (!IsA(clause, ScalarArrayOpExpr) || !any->useOr)
		return NULL;
	array = strip_array_relabel(lsecond(any->args));
	if (!match_index_to_operand((Node *) array, column, index))
		return NULL;
	element = get_base_element_type(exprType((Node *) array));
	op_input_types(any->opno, &left, &right);
	if (any->opno != lookup_type_cache(element, TYPECACHE_EQ_OPR)->eq_opr || left != right)
		return NULL;
	one = makeNode(ArrayExpr);
	one->array_typeid = getBaseType(exprType((Node *) array));
	one->element_typeid = element;
	one->array_collid = exprCollation(linitial(any->args));
	one->elements = list_make1(linitial(any->args));
	one->location = -1;
	return make_opclause(OID_ARRAY_CONTAINS_OP, BOOLOID, false, array, (Expr *) one, InvalidOid,
	                     any->inputcollid);
}

/* With the column on the left, if that can be done. */
static RestrictInfo *
turn_to_column(IndexOptInfo *index, int column, RestrictInfo *restriction)
{
	const OpExpr *call = (const OpExpr *) restriction->clause;

	return IsA(call, OpExpr) && list_length(call->args) == 2 &&
	               match_index_to_operand(lsecond(call->args), column, index) &&
	               OidIsValid(get_commutator(call->opno))
	           ? commute_restrictinfo(restriction, get_commutator(call->opno))
	           : restriction;
}

/* The condition as a filter column takes it, or NULL. Its family can also have searches. */
static RestrictInfo *
find_filter_condition(PlannerInfo *root, IndexOptInfo *index, int column, RestrictInfo *restriction)
{
	Expr *clause = restriction->clause;
	Expr *respelled = spell_boolean(index, column, clause);
	Comparison comparison;

	if (IsA(clause, NullTest) && respelled == NULL)
		return !((NullTest *) clause)->argisrow &&
		               match_index_to_operand((Node *) ((NullTest *) clause)->arg, column, index)
		           ? restriction
		           : NULL;
	respelled = respelled != NULL ? respelled : spell_membership(index, column, clause);
	restriction = respelled != NULL ? make_simple_restrictinfo(root, respelled)
	                                : turn_to_column(index, column, restriction);
	comparison = comparison_of(restriction);
	return index_can_take_arguments(root, index, column, comparison.arguments) &&
	               (STRATEGY_BIT(strategy_for_column(index, column, comparison)) &
	                FILTER_STRATEGIES) != 0
	           ? restriction
	           : NULL;
}

/* The same for the searched column. Its family also has the operators of a filter on text. */
static RestrictInfo *
find_search_condition(PlannerInfo *root, IndexOptInfo *index, int column, RestrictInfo *restriction)
{
	Comparison comparison;
	Expr *respelled;
	int strategy;

	restriction = turn_to_column(index, column, restriction);
	comparison = comparison_of(restriction);
	if (!index_can_take_arguments(root, index, column, comparison.arguments))
		return NULL;
	strategy = strategy_for_column(index, column, comparison);
	if (strategy == STRATEGY_MATCH)
		argument_note_if_unknown(root, lsecond(comparison.arguments));
	if (strategy != 0)
		return index_format(index)->strategies & STRATEGY_BIT(strategy) ? restriction : NULL;
	respelled = index->opcintype[column] == TEXTOID
	                ? spell_for_text(restriction->clause, comparison)
	                : NULL;
	if (respelled == NULL)
		return NULL;
	restriction = make_simple_restrictinfo(root, respelled);
	return strategy_for_column(index, column, comparison_of(restriction)) != 0 ? restriction : NULL;
}

/*
 * A policy goes before any condition that is not leakproof. The comparisons of the filters' types
 * are not all marked so, but no stored value makes one of them fail or say anything.
 */
static bool
may_go_before_policies(IndexOptInfo *index, int column, RestrictInfo *restriction)
{
	return restriction_is_securely_promotable(restriction, index->rel) ||
	       (column != index_searched_column(index) &&
	        (index->indexkeys[column] != 0 || !contain_leaked_vars((Node *) index->indexprs)));
}

bool
index_clause_is_plain(const IndexOptInfo *index, const IndexClause *clause)
{
	const RestrictInfo *condition = linitial(clause->indexquals);
	const OpExpr *written = (const OpExpr *) clause->rinfo->clause;

	return restriction_is_securely_promotable(clause->rinfo, index->rel) &&
	       (condition == clause->rinfo ||
	        (IsA(written, OpExpr) &&
	         get_commutator(written->opno) == ((const OpExpr *) condition->clause)->opno));
}

List *
index_find_clauses(PlannerInfo *root, IndexOptInfo *index)
{
	int searched = index_searched_column(index);
	List *clauses = NIL;
	ListCell *cell;

	for (int column = 0; column < index->nkeycolumns; column++)
		foreach (cell, index->indrestrictinfo)
		{
			RestrictInfo *restriction = lfirst(cell);
			RestrictInfo *condition;
			IndexClause *clause;

			if (restriction->pseudoconstant || !may_go_before_policies(index, column, restriction))
				continue;
			condition = (column == searched ? find_search_condition : find_filter_condition)(
				root, index, column, restriction);
			if (condition == NULL)
				continue;
			clause = makeNode(IndexClause);
			clause->rinfo = restriction;
			clause->indexquals = list_make1(condition);
			clause->indexcol = (AttrNumber) column;
			clauses = lappend(clauses, clause);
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

	foreach (clause, index_search_conditions(path->indexinfo, path->indexclauses))
	{
		Comparison comparison = comparison_of(lfirst(clause));

		if (strategy_for_column(path->indexinfo, index_searched_column(path->indexinfo),
		                        comparison) == STRATEGY_EQUAL)
			foreach (rival, path->indexinfo->rel->indexlist)
				if (can_look_up(lfirst(rival), comparison))
					return true;
	}
	return false;
}
