/*
 * time_estimates.c
 *	  Estimates how long a search takes by an index, and by a sequential scan.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/selfuncs.h"

#include "am/columns.h"
#include "am/format.h"
#include "am/planner/argument_estimates.h"
#include "am/planner/index_clauses.h"
#include "am/planner/time_estimates.h"
#include "am/scan/conditions.h"
#include "compat.h"
#include "query/query.h"
#include "store/restart.h"

/* Only their ratios matter. */
#define TIME_SCANNED_ROW 60.0
#define TIME_FETCHED_ROW 150.0
#define TIME_SEGMENT 5000.0
#define TIME_DETOASTED_BYTE 2.0
#define TIME_GATHERED_ROW 40.0
#define TIME_ORDERED_ROW 5000.0

/* For each row that has a phrase, to read its positions and those of the near misses. */
#define TIME_PHRASE_ROW 1000.0
#define TIME_PHRASE_BYTE 0.2

#define CONSULTED_RUNS 8
#define CONSULTED_ELEMENTS 16

IndexFacts
index_facts_read(Relation index)
{
	Directory *directory = directory_read(index);
	IndexFacts facts = {.is_stale = !format_can_search(index, &directory->meta),
	                    .is_outdated = format_is_outdated(index, &directory->meta),
	                    .only_filters = format_of(index)->search->only_filters,
	                    .is_lazy = format_of(index)->search->is_lazy};

	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		if (run->entry.state == RUN_LOG)
			facts.pending_bytes += (double) run_pages(run) * PAGE_CAPACITY;
		else if (run->entry.state == RUN_SEGMENT)
		{
			facts.segments++;
			facts.rows += run->entry.rows;
			facts.bytes += (double) run->entry.weight;
		}
	}
	return facts;
}

static bool
allows_edits(const SieveQuery *query)
{
	for (uint32 i = 0; query != NULL && i < query->term_count; i++)
		if (query_terms(query)[i].edits > 0)
			return true;
	return false;
}

/* Those in a search are mostly other spellings of its words, which few rows have. */
static bool
has_phrase(const SieveQuery *query)
{
	for (uint32 i = 0; query != NULL && query_search(query) == NULL && i < query->node_count; i++)
		if (query->nodes[i].kind == NODE_PHRASE && query->nodes[i].term_count > 1)
			return true;
	return false;
}

static double
operator_time(Strategy strategy, const struct varlena *argument)
{
	switch (strategy)
	{
		case STRATEGY_MATCH:
			return allows_edits((const SieveQuery *) argument) ? 12
			       : has_phrase((const SieveQuery *) argument) ? 3
			                                                   : 1;
		case STRATEGY_ILIKE:
		case STRATEGY_REGEX:
		case STRATEGY_IREGEX:
			return 8;
		case STRATEGY_EQUAL:
		case STRATEGY_PREFIX:
			return 0.02;
		default:
			return STRATEGY_BIT(strategy) & LIKENESS_STRATEGIES ? 100 : 1;
	}
}

/* EXPLAIN shows what the segments say, which would tell of rows that the user may not see. */
static bool
may_read_all_rows(Relation index)
{
	Oid table = index->rd_index->indrelid;

	return pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
	       check_enable_rls(table, InvalidOid, true) != RLS_ENABLED;
}

typedef struct Consultation
{
	Relation index;
	Strategy strategy;
	const struct varlena *argument;
	double time_per_byte;
	double max_share;
} Consultation;

/* Asks a few segments, and takes the others to be like them. */
static void
consult_segments(void *state)
{
	Consultation *asked = state;
	View *view = format_open_view(asked->index, NULL);
	const Directory *directory = view->directory;
	SegmentEstimate sum = {1, 0};
	double rows = 1;
	double bytes = 1;

	for (size_t i = 0; i < directory->runs.count; i += directory->runs.count / CONSULTED_RUNS + 1)
		if (directory->runs.items[i].entry.state == RUN_SEGMENT &&
		    format_can_search(view->index, &directory->meta))
		{
			Segment *segment = segment_open(view, &directory->runs.items[i]);
			SegmentEstimate one =
				format_of(view->index)->search->estimate(segment, asked->strategy, asked->argument);

			sum = (SegmentEstimate){sum.max_rows + one.max_rows, sum.time + one.time};
			rows += segment->rows;
			bytes += (double) segment->run->entry.weight;
			segment_release(segment);
		}
	view_close(view);
	asked->time_per_byte = sum.time / bytes;
	asked->max_share = sum.max_rows / rows;
}

/* The argument is NULL if it is not known. */
static ClauseTimes
time_search(Relation index, Strategy strategy, Oid collation, const struct varlena *argument)
{
	const SearchMethods *methods = format_of(index)->search;
	ClauseTimes times = {.in_table = operator_time(strategy, argument),
	                     .in_index = -1,
	                     .max_share = 1,
	                     .is_served = (format_of(index)->strategies & STRATEGY_BIT(strategy)) != 0};

	times.reads_positions = strategy == STRATEGY_MATCH && methods->count_word != NULL &&
	                        has_phrase((const SieveQuery *) argument);
	if (times.is_served)
		times.in_index = methods->time_per_byte(index, strategy, collation, argument);

	if (methods->estimate != NULL && argument != NULL && times.in_index >= 0 &&
	    may_read_all_rows(index))
	{
		Consultation asked = {.index = index, .strategy = strategy, .argument = argument};

		restart_if_overtaken(consult_segments, &asked);
		times.in_index += asked.time_per_byte;
		times.max_share = asked.max_share;
	}
	return times;
}

static Strategy
strategy_of(Relation index, Oid operator)
{
	return get_op_opfamily_strategy(operator, index->rd_opfamily[columns_searched(index)]);
}

static const struct varlena *
known_argument(PlannerInfo *root, List *arguments)
{
	Const *operand = (Const *) estimate_argument(root, lsecond(arguments));

	return IsA(operand, Const) && !operand->constisnull ? PG_DETOAST_DATUM(operand->constvalue)
	                                                    : NULL;
}

/* Times the first few elements, and takes the others to be like them. */
static ClauseTimes
time_any(PlannerInfo *root, Relation index, ScalarArrayOpExpr *any)
{
	const struct varlena *array = known_argument(root, any->args);
	Datum unknown = PointerGetDatum(NULL);
	Datum *elements = &unknown;
	double count = array != NULL ? array_elements(PointerGetDatum(array), &elements, NULL)
	                             : estimate_element_count(root, lsecond(any->args));
	int timed = array != NULL ? (int) Min(count, CONSULTED_ELEMENTS) : 1;
	ClauseTimes sum = {.has_array = true,
	                   .is_served = (format_of(index)->strategies &
	                                 STRATEGY_BIT(strategy_of(index, any->opno))) != 0};

	for (int i = 0; i < timed; i++)
	{
		ClauseTimes one = time_search(index, strategy_of(index, any->opno), any->inputcollid,
		                              (const struct varlena *) DatumGetPointer(elements[i]));

		sum.in_table += one.in_table * count / timed;
		sum.in_index =
			Min(sum.in_index, one.in_index) < 0 ? -1 : sum.in_index + one.in_index * count / timed;
		sum.max_share += one.max_share * count / timed;
	}
	return sum;
}

static ClauseTimes
time_clause(PlannerInfo *root, Relation index, Expr *clause)
{
	OpExpr *call = (OpExpr *) clause;

	Oid left;
	Oid right;

	op_input_types(IsA(clause, OpExpr) ? call->opno : ((ScalarArrayOpExpr *) clause)->opno, &left,
	               &right);
	if (right == NAMEOID)
		return (ClauseTimes){.in_index = -1, .max_share = 1};
	if (IsA(clause, ScalarArrayOpExpr))
		return time_any(root, index, (ScalarArrayOpExpr *) clause);
	return time_search(index, strategy_of(index, call->opno), call->inputcollid,
	                   known_argument(root, call->args));
}

/* One clause leads a search, and the others are tested only on the rows that it finds. */
ClauseTimes
estimate_clause_times(PlannerInfo *root, Relation index, List *clauses, List *orders)
{
	ClauseTimes times = {.in_index = -1, .max_share = 1};
	ListCell *cell;

	foreach (cell, clauses)
	{
		ClauseTimes one = time_clause(root, index, lfirst_node(RestrictInfo, cell)->clause);

		times.max_share = Min(times.max_share, one.max_share);
		times.has_array |= one.has_array;
		times.reads_positions |= one.reads_positions;
		times.is_served |= one.is_served;
		times.in_table = Max(times.in_table, one.in_table);
		if (one.in_index >= 0 && (times.in_index < 0 || one.in_index < times.in_index))
			times.in_index = one.in_index;
	}
	if (orders != NIL)
	{
		Strategy search =
			format_of(index)->strategies & LIKENESS_STRATEGIES ? STRATEGY_ALIKE : STRATEGY_MATCH;
		ClauseTimes order = time_search(index, search, InvalidOid,
		                                known_argument(root, linitial_node(OpExpr, orders)->args));

		times.in_table = Max(times.in_table, order.in_table);
		times.in_index = Max(times.in_index, order.in_index);
	}
	return clauses != NIL || orders != NIL ? times : (ClauseTimes){.max_share = 1};
}

bool
path_is_ranked(const IndexPath *path)
{
	return path->indexorderbys != NIL &&
	       linitial_int(path->indexorderbycols) == index_searched_column(path->indexinfo);
}

static bool
has_distance(Node *node, void *order)
{
	if (node == NULL)
		return false;
	if ((IsA(node, OpExpr) || IsA(node, FuncExpr)) && exprType(node) == FLOAT8OID)
		return equal(IsA(node, OpExpr) ? ((OpExpr *) node)->args : ((FuncExpr *) node)->args,
		             ((OpExpr *) order)->args);
	return expression_tree_walker(node, has_distance, order);
}

/*
 * Otherwise sorting is never much better than an ordered scan, and may be far worse. A condition on
 * the distance only skips the earlier pages of results.
 */
static bool
may_read_far(const IndexPath *path)
{
	ListCell *cell;

	foreach (cell, path->indexinfo->indrestrictinfo)
		if (!lfirst_node(RestrictInfo, cell)->pseudoconstant &&
		    !is_redundant_with_indexclauses(lfirst(cell), path->indexclauses) &&
		    !has_distance((Node *) lfirst_node(RestrictInfo, cell)->clause,
		                  linitial(path->indexorderbys)))
			return true;
	return !path->path.parent->consider_startup;
}

ScanTimes
estimate_scan_times(IndexFacts facts, ClauseTimes times, Shares shares, const IndexPath *path)
{
	double table_rows = Max(path->path.parent->tuples, 1);
	double per_byte = times.in_table + (values_are_toasted(facts) ? TIME_DETOASTED_BYTE : 0);
	double matches = table_rows * shares.matching;
	ScanTimes scan = {.sequential = table_rows * TIME_SCANNED_ROW +
	                                (facts.bytes + facts.pending_bytes) * shares.tested * per_byte,
	                  .indexed =
	                      facts.segments * TIME_SEGMENT + facts.pending_bytes * times.in_table};

	if (times.in_index < 0)
		scan.indexed += facts.rows * TIME_FETCHED_ROW + facts.bytes * per_byte;
	else
		scan.indexed += matches * (path->path.pathtype == T_IndexOnlyScan ? TIME_GATHERED_ROW
		                                                                  : TIME_FETCHED_ROW) +
		                facts.bytes * times.in_index;
	if (times.reads_positions)
		scan.indexed +=
			matches * TIME_PHRASE_ROW + facts.bytes * shares.matching * TIME_PHRASE_BYTE;
	if (facts.only_filters)
		scan.indexed += facts.bytes * shares.matching * per_byte;
	if (path_is_ranked(path))
	{
		scan.indexed += may_read_far(path) ? matches * TIME_ORDERED_ROW : 0;
		scan.first_row = facts.bytes * times.in_index;
	}
	else if (path->indexorderbys != NIL)
		scan.first_row = facts.bytes * Max(times.in_index, 0);
	else if (times.in_index >= 0 && (times.has_array || !facts.is_lazy))
		scan.first_row =
			(matches * TIME_GATHERED_ROW + facts.bytes * times.in_index) / Max(facts.segments, 1);
	return scan;
}
