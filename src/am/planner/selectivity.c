/*
 * selectivity.c
 *	  Estimates the share of rows that @@@ selects.
 *
 * A search has counted its words, and a sieve index can count another query's. Otherwise, the
 * common values and histogram bounds that ANALYZE keeps are a sample of the column, so the operator
 * is run on them. Where the sample is too small to tell, the query's words and operators decide.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "nodes/primnodes.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "am/planner/argument_estimates.h"
#include "am/planner/column_sample.h"
#include "am/planner/word_counts.h"
#include "compat.h"
#include "query/query.h"
#include "search/query_type.h"
#include "store/restart.h"

SQL_FUNCTION(sieve_selectivity);

/* A word that nothing is known about. */
#define WORD_SELECTIVITY 0.002

/* Where the letters themselves have been counted, the guess for the rest is this much smaller. */
#define COUNTED_GUESS_DIVISOR 8

/* The share of matches is pulled towards the guess as if by this many more sampled rows. */
#define GUESS_WEIGHT 4.0

typedef struct Tally
{
	double rows;
	double matches;
} Tally;

static double
guess_term(const SieveQuery *query, uint32 number)
{
	Slice pattern = query_term_pattern(query, number);
	double guess = WORD_SELECTIVITY * (1 + 2 * query_terms(query)[number].edits);
	size_t letters = pattern.length;

	for (size_t i = 0; i < pattern.length; i++)
		letters -= pattern.bytes[i] == '*';
	if (letters < pattern.length)
		guess *= 4;
	for (; letters < 4; letters++)
		guess *= 3.5;
	return Min(guess, 1);
}

/* By its letters as a word or a prefix. The guess stands for whatever else the term matches. */
static double
count_term(const SieveQuery *query, uint32 number, WordCounts *counts)
{
	Slice pattern = query_term_pattern(query, number);
	bool floats = pattern.length > 1 && pattern.bytes[0] == '*';
	Slice letters = slice_from(pattern, floats);
	const char *star = memchr(letters.bytes, '*', letters.length);
	bool is_counted = !floats && query_terms(query)[number].edits == 0 &&
	                  (star == NULL || star == letters.bytes + letters.length - 1);
	double share;

	if (star != NULL)
		letters.length = star - letters.bytes;
	share = word_counts_share(counts, letters, star != NULL);
	return is_counted ? share : Max(share, guess_term(query, number) / COUNTED_GUESS_DIVISOR);
}

/* The counts can be NULL. With them, words that are required together are taken to be related. */
static double
guess_node(const SieveQuery *query, const QueryNode *node, WordCounts *counts)
{
	double product = 1;
	double least = 1;

	if (node->kind == NODE_OPTIONAL)
		return 1;
	for (uint32 i = 0; node->kind == NODE_PHRASE && i < node->term_count; i++)
	{
		double share = counts != NULL ? count_term(query, node->first_term + i, counts)
		                              : guess_term(query, node->first_term + i);

		product *= share;
		least = Min(least, share);
	}
	foreach_child (child, node)
	{
		double share = guess_node(query, child, counts);

		product *= node->kind == NODE_OR ? 1 - share : share;
		least = Min(least, share);
	}
	if (node->kind == NODE_OR || node->kind == NODE_NOT)
		return 1 - product;
	return counts != NULL ? sqrt(product * least) : product;
}

typedef struct Guess
{
	PlannerInfo *root;
	const VariableStatData *column;
	const SieveQuery *query;
	double share;
	bool is_counted;
} Guess;

static void
guess_query(void *state)
{
	Guess *guess = state;
	const VariableStatData *column = guess->column;
	WordCounts *counts =
		column->rel != NULL ? word_counts_open(guess->root, column->rel, column->var) : NULL;

	guess->share = guess_node(guess->query, guess->query->nodes, counts);
	guess->is_counted = counts != NULL;
	if (counts != NULL)
		word_counts_close(counts);
}

static Tally
test_sample(const SampledValues *values, FmgrInfo *matches, Oid collation, Datum query)
{
	Tally tally = {0, 0};

	for (size_t i = 0; i < values->count; i++)
	{
		tally.rows += values->items[i].weight;
		if (DatumGetBool(FunctionCall2Coll(matches, collation, values->items[i].value, query)))
			tally.matches += values->items[i].weight;
	}
	return tally;
}

static double
estimate(PlannerInfo *root, VariableStatData *column, Oid function, Oid collation, Datum datum)
{
	const SieveQuery *query = DatumGetQuery(datum);
	const SearchHeader *search = query_search(query);
	const ColumnSample *sample;
	Guess first = {.root = root, .column = column, .query = query};
	double guess;
	double others;
	Tally common;
	Tally histogram;
	FmgrInfo matches;

	if (query->node_count == 0)
		return 0;
	if (search != NULL && search->share_found > 0)
		return search->share_found;
	restart_if_overtaken(guess_query, &first);
	guess = first.share;

	/*
	 * The operator is leakproof, but the estimate would spell out what the sample has of hidden
	 * rows.
	 */
	if (first.is_counted || !HeapTupleIsValid(column->statsTuple) || !column->acl_ok)
		return guess;
	fmgr_info(function, &matches);
	sample = sample_of_column(column->statsTuple);
	common = test_sample(&sample->common, &matches, collation, datum);
	histogram = test_sample(&sample->histogram, &matches, collation, datum);
	others = 1 - ((Form_pg_statistic) GETSTRUCT(column->statsTuple))->stanullfrac - common.rows;
	if (histogram.matches > 0 || guess * histogram.rows > 1)
		guess = (histogram.matches + guess * GUESS_WEIGHT) / (histogram.rows + GUESS_WEIGHT);
	return common.matches + others * guess;
}

Datum
sieve_selectivity(PG_FUNCTION_ARGS)
{
	PlannerInfo *root = (PlannerInfo *) PG_GETARG_POINTER(0);
	List *arguments = (List *) PG_GETARG_POINTER(2);
	double selectivity = WORD_SELECTIVITY;
	VariableStatData column;
	Node *other;
	bool column_on_left;

	arguments = list_make2(linitial(arguments), estimate_argument(root, lsecond(arguments)));
	if (!get_restriction_variable(root, arguments, PG_GETARG_INT32(3), &column, &other,
	                              &column_on_left))
		PG_RETURN_FLOAT8(selectivity);
	if (column_on_left && IsA(other, Const))
		selectivity = ((Const *) other)->constisnull
		                  ? 0
		                  : estimate(root, &column, get_opcode(PG_GETARG_OID(1)),
		                             PG_GET_COLLATION(), ((Const *) other)->constvalue);
	ReleaseVariableStats(column);
	CLAMP_PROBABILITY(selectivity);
	PG_RETURN_FLOAT8(selectivity);
}
