/*
 * cost.c
 *	  What the planner is told about an index.
 *
 * The planner charges one cpu_operator_cost for LIKE on a row of any length, and nothing for
 * detoasting it, so its units say little about the time that text takes. Instead, the times of
 * the index scan and of a sequential scan are both estimated here, and the index's cost is set so
 * that the planner's totals for the two stand in the same ratio.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/heaptoast.h"
#include "access/xlog.h"
#include "miscadmin.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"

#include "am/callbacks.h"
#include "am/conditions.h"
#include "compat.h"

/* Rough nanoseconds. Only their ratios matter. */
#define TIME_SCANNED_ROW 60.0
#define TIME_FETCHED_ROW 150.0
#define TIME_SEGMENT 5000.0
#define TIME_DETOASTED_BYTE 2.0
#define TIME_RANKED_BYTE 4.0

#define CONSULTED_RUNS 8
#define CONSULTED_ELEMENTS 16

/* A few visits to the table are as much as it takes to tip the balance. */
#define MAX_TOAST_CHARGE (10 * random_page_cost)

/* More than the planner adds to a plan that is switched off. */
#define UNUSABLE_COST 1e15

typedef struct IndexFacts
{
	double segments;
	double rows;
	double bytes; /* of the values in segments */
	double pending_bytes;
	bool usable;
	bool only_filters;
} IndexFacts;

/* For each byte that is indexed. */
typedef struct ClauseTimes
{
	double in_table;
	double in_index;  /* negative if the index cannot help */
	double max_share; /* of the rows that can match */
} ClauseTimes;

static IndexFacts
read_facts(Relation index)
{
	Directory *directory = directory_read(index);
	IndexFacts facts = {.usable = format_can_search(index, &directory->meta),
	                    .only_filters = format_of(index)->search->only_filters};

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
values_are_toasted(IndexFacts facts)
{
	return facts.bytes > facts.rows * TOAST_TUPLE_THRESHOLD;
}

/*
 * An index-only scan has to copy out every value, wanted or not. For long ones that takes more
 * time than the visit to the table that it saves.
 */
bool
am_can_return(Relation index, int column UNUSED)
{
	bool readable = RELKIND_HAS_STORAGE(index->rd_rel->relkind) && !RELATION_IS_OTHER_TEMP(index) &&
	                (RelationIsPermanent(index) || !RecoveryInProgress());

	return !readable || !values_are_toasted(read_facts(index));
}

static double
operator_time(Strategy strategy)
{
	switch (strategy)
	{
		case STRATEGY_ILIKE:
		case STRATEGY_REGEX:
		case STRATEGY_IREGEX:
			return 8;
		case STRATEGY_EQUAL:
		case STRATEGY_PREFIX:
			return 0.02;
		default:
			return 1;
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

/* Asks a few segments, and takes the others to be like them. */
static void
consult_segments(Relation index, Strategy strategy, const struct varlena *argument,
                 ClauseTimes *times)
{
	View *view = format_open_view(index);
	const Directory *directory = view->directory;
	SegmentEstimate sum = {1, 0};
	double rows = 1;
	double bytes = 1;

	for (size_t i = 0; i < directory->runs.count; i += directory->runs.count / CONSULTED_RUNS + 1)
		if (directory->runs.items[i].entry.state == RUN_SEGMENT)
		{
			Segment *segment = segment_open(view, &directory->runs.items[i]);
			SegmentEstimate one = format_of(index)->search->estimate(segment, strategy, argument);

			sum = (SegmentEstimate){sum.max_rows + one.max_rows, sum.time + one.time};
			rows += segment->rows;
			bytes += (double) segment->run->entry.weight;
			segment_release(segment);
		}
	view_close(view);
	times->in_index += sum.time / bytes;
	times->max_share = sum.max_rows / rows;
}

/* The argument is NULL if it is not known. */
static ClauseTimes
time_search(Relation index, Oid operator, Oid collation, const struct varlena *argument)
{
	Strategy strategy = get_op_opfamily_strategy(operator, index->rd_opfamily[0]);
	const SearchMethods *methods = format_of(index)->search;
	ClauseTimes times = {operator_time(strategy),
	                     methods->effort(index, strategy, collation, argument), 1};

	if (methods->estimate != NULL && argument != NULL && times.in_index >= 0 &&
	    may_read_all_rows(index))
		consult_segments(index, strategy, argument, &times);
	return times;
}

static const struct varlena *
known_argument(PlannerInfo *root, List *arguments)
{
	Const *operand = (Const *) estimate_expression_value(root, lsecond(arguments));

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
	double count = array != NULL ? array_elements(PointerGetDatum(array), &elements)
	                             : estimate_element_count(root, lsecond(any->args));
	int timed = array != NULL ? (int) Min(count, CONSULTED_ELEMENTS) : 1;
	ClauseTimes sum = {0, 0, 0};

	for (int i = 0; i < timed; i++)
	{
		ClauseTimes one = time_search(index, any->opno, any->inputcollid,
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

	if (IsA(clause, ScalarArrayOpExpr))
		return time_any(root, index, (ScalarArrayOpExpr *) clause);
	return time_search(index, call->opno, call->inputcollid, known_argument(root, call->args));
}

/* One clause leads a search, and the others are tested only on the rows that it finds. */
static ClauseTimes
time_clauses(PlannerInfo *root, Relation index, List *clauses)
{
	ClauseTimes times = {0, -1, 1};
	ListCell *cell;

	foreach (cell, clauses)
	{
		ClauseTimes one = time_clause(root, index, lfirst_node(RestrictInfo, cell)->clause);

		times.max_share = Min(times.max_share, one.max_share);
		times.in_table = Max(times.in_table, one.in_table);
		if (one.in_index >= 0 && (times.in_index < 0 || one.in_index < times.in_index))
			times.in_index = one.in_index;
	}
	return times;
}

/* The index scan's time over the sequential scan's. */
static double
time_ratio(IndexFacts facts, ClauseTimes times, double table_rows, double selectivity)
{
	double per_byte = times.in_table + (values_are_toasted(facts) ? TIME_DETOASTED_BYTE : 0);
	double sequential =
		table_rows * TIME_SCANNED_ROW + (facts.bytes + facts.pending_bytes) * per_byte;
	double indexed = facts.segments * TIME_SEGMENT + facts.pending_bytes * times.in_table;

	if (times.in_index < 0)
		indexed += facts.rows * TIME_FETCHED_ROW + facts.bytes * per_byte;
	else
		indexed += table_rows * selectivity * TIME_FETCHED_ROW + facts.bytes * times.in_index;
	if (facts.only_filters)
		indexed += facts.bytes * selectivity * per_byte;
	return indexed / sequential;
}

/*
 * A table of a few huge values fills a page or two, so the planner takes reading all of it to be
 * cheaper than the one random read that any index scan needs. No cost of ours can make up for
 * that, so the sequential scan, which has been costed already, is charged for its TOAST pages.
 */
static void
charge_for_toast(RelOptInfo *table, IndexFacts facts)
{
	Cost least = Min(facts.bytes / BLCKSZ * seq_page_cost, MAX_TOAST_CHARGE);
	ListCell *cell;

	foreach (cell, table->pathlist)
	{
		Path *path = lfirst(cell);

		if (path->pathtype == T_SeqScan)
			path->total_cost = Max(path->total_cost, least);
	}
}

/* The planner assumes that an index can sort by any number of distances. It can sort ties itself.
 */
static void
keep_first_order(IndexPath *path)
{
	if (list_length(path->indexorderbys) < 2)
		return;
	path->indexorderbys = list_make1(linitial(path->indexorderbys));
	path->indexorderbycols = list_make1_int(linitial_int(path->indexorderbycols));
	path->path.pathkeys = list_make1(linitial(path->path.pathkeys));
}

void
am_estimate_cost(PlannerInfo *root, IndexPath *path, double loops UNUSED, Cost *startup,
                 Cost *total, Selectivity *selectivity, double *correlation, double *pages)
{
	IndexOptInfo *info = path->indexinfo;
	List *clauses = get_quals_from_indexclauses(path->indexclauses);
	double rows = Max(info->rel->tuples, 1);
	IndexFacts facts = {.usable = true};
	ClauseTimes times = {0, 0, 1};
	double page_cost;
	double ratio;
	QualCost test;
	Cost whole_table;
	Cost all_tests;

	if (!info->hypothetical)
	{
		Relation index = index_open(info->indexoid, NoLock);

		facts = read_facts(index);
		times = time_clauses(root, index, clauses);
		index_close(index, NoLock);
	}
	keep_first_order(path);
	if (path->indexorderbys != NIL)
		times = (ClauseTimes){TIME_RANKED_BYTE, Max(times.in_index, 0), 1};
	if (values_are_toasted(facts) && times.in_index >= 0)
		charge_for_toast(info->rel, facts);
	*selectivity = clauselist_selectivity(root, add_predicate_to_index_quals(info, clauses),
	                                      (int) info->rel->relid, JOIN_INNER, NULL);
	*selectivity = Min(*selectivity, times.max_share);
	ratio = time_ratio(facts, times, rows, *selectivity);
	get_tablespace_page_costs(info->rel->reltablespace, NULL, &page_cost);
	whole_table = info->rel->pages * page_cost + rows * cpu_tuple_cost;
	cost_qual_eval(&test, clauses, root);
	all_tests = rows * test.per_tuple;

	/* The planner adds the cost of the rows that are fetched, so that is taken off here. */
	*startup = index_other_operands_eval_cost(root, clauses) + (facts.usable ? 0 : UNUSABLE_COST);
	*total = *startup + Max(ratio * (whole_table + all_tests) - *selectivity * whole_table,
	                        ratio * all_tests / 2);
	*pages = Min(ratio, 1) * info->pages + 1;

	/* Rows come back in the order in which they were added, which is mostly the table's. */
	*correlation = 1;
}
