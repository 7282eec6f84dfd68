/*
 * related.c
 *	  sieve_related(): a search for the most telling words of some values.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/memutils.h"

#include "am/functions/call_cache.h"
#include "compat.h"
#include "index/sieve/functions/visible_words.h"
#include "index/sieve/options.h"
#include "index/sieve/statistics/index_statistics.h"
#include "match/matcher.h"
#include "search/query_type.h"
#include "search/related.h"
#include "search/search.h"

SQL_FUNCTION(sieve_related);

/* An example counts by this power of its share of the best rank. */
#define RANK_EXPONENT 4

enum
{
	ARGUMENT_INDEX,
	ARGUMENT_EXAMPLES,
	ARGUMENT_QUERY,
	ARGUMENT_COLUMN_NAME
};

/* Both types of element are varlenas with the same alignment. NULL ones are left out. */
static Example *
read_examples(ArrayType *array, int *count)
{
	Example *examples;
	Datum *values;
	bool *nulls;
	int elements;

	deconstruct_array(array, ARR_ELEMTYPE(array), -1, false, TYPALIGN_INT, &values, &nulls,
	                  &elements);
	examples = palloc_extended(elements * sizeof(Example), MCXT_ALLOC_HUGE);
	*count = 0;
	for (int i = 0; i < elements; i++)
		if (!nulls[i])
			examples[(*count)++] =
				(Example){ARR_ELEMTYPE(array) == TEXTOID ? document_of_text(values[i])
			                                             : document_of_doc(values[i]),
			              1};
	return examples;
}

/* One that does not match was chosen by a person, and counts in full. */
static void
weigh_examples(Example *examples, int count, const SieveQuery *query)
{
	Matcher *matcher = matcher_create(query, query->node_count > 0 ? query->nodes : NULL);
	double best = 0;

	for (int i = 0; i < count; i++)
	{
		matcher_read_document(matcher, examples[i].document);
		examples[i].weight = matcher_rank(matcher).rank;
		best = fmax(best, examples[i].weight);
	}
	for (int i = 0; i < count; i++)
		examples[i].weight =
			examples[i].weight > 0 ? pow(examples[i].weight / best, RANK_EXPONENT) : 1;
}

static Datum
make_related(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve related", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	SearchOptions options = search_options_of_index(argument, LITERAL(""));
	int count = 0;
	Example *examples = PG_ARGISNULL(ARGUMENT_EXAMPLES)
	                        ? NULL
	                        : read_examples(PG_GETARG_ARRAYTYPE_P(ARGUMENT_EXAMPLES), &count);
	StatisticsSource *source;
	SieveQuery *query;

	if (!PG_ARGISNULL(ARGUMENT_QUERY))
	{
		const SieveQuery *given = PG_GETARG_QUERY(ARGUMENT_QUERY);

		search_recall_options(given, &options);
		if (query_search(given) != NULL)
			weigh_examples(examples, count, given);
	}
	source = argument != NULL ? index_statistics_open(&argument->leaves, options.language) : NULL;
	related_words_choose(&options, examples, count, source);
	query = search_make(&options, source);
	if (source != NULL)
		index_statistics_close(source);
	MemoryContextSwitchTo(caller);
	query = memcpy(palloc(VARSIZE(query)), query, VARSIZE(query));
	MemoryContextDelete(memory);
	PG_RETURN_POINTER(query);
}

static Datum
compute_related(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(ARGUMENT_INDEX))
		return make_related(fcinfo, NULL);
	return index_function_call(fcinfo, (IndexFunction){&sieve_index, ACCESS_STATISTICS,
	                                                   ARGUMENT_COLUMN_NAME, make_related});
}

/* An aggregate of no rows gives NULL examples, which leave the query as it is. */
Datum
sieve_related(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(ARGUMENT_EXAMPLES) && PG_ARGISNULL(ARGUMENT_QUERY))
		PG_RETURN_NULL();
	return call_cache_call(fcinfo, compute_related);
}
