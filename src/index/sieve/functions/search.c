/*
 * search.c
 *	  sieve_search(): makes a search from its arguments, with an index's statistics.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "am/functions/call_cache.h"
#include "compat.h"
#include "index/sieve/options.h"
#include "index/sieve/statistics/index_statistics.h"
#include "index/sieve/functions/visible_words.h"
#include "search/search.h"
#include "shards/shard.h"
#include "shards/sharded_search.h"

SQL_FUNCTION(sieve_search);

enum
{
	ARGUMENT_INDEX,
	ARGUMENT_WORDS,
	ARGUMENT_LANGUAGE,
	ARGUMENT_REQUIRE,
	ARGUMENT_PREFIX,
	ARGUMENT_TYPOS,
	ARGUMENT_WEIGHTS,
	ARGUMENT_SYNONYMS,
	ARGUMENT_COLUMN_NAME, /* the released overload lacks these two */
	ARGUMENT_SYNTAX
};

/* A NULL option is the index's, or else its default. */
static SearchOptions
read_options(FunctionCallInfo fcinfo, const IndexArgument *argument)
{
	SearchOptions options =
		search_options_of_index(argument, text_slice(PG_GETARG_TEXT_PP(ARGUMENT_WORDS)));

	if (!PG_ARGISNULL(ARGUMENT_LANGUAGE))
		search_options_set_language(&options, text_slice(PG_GETARG_TEXT_PP(ARGUMENT_LANGUAGE)));
	if (!PG_ARGISNULL(ARGUMENT_REQUIRE))
		search_options_set_require(&options, PG_GETARG_TEXT_PP(ARGUMENT_REQUIRE));
	options.has_prefix = !PG_ARGISNULL(ARGUMENT_PREFIX) && PG_GETARG_BOOL(ARGUMENT_PREFIX);
	options.allows_typos = PG_ARGISNULL(ARGUMENT_TYPOS) || PG_GETARG_BOOL(ARGUMENT_TYPOS);
	if (!PG_ARGISNULL(ARGUMENT_WEIGHTS))
		search_options_set_weights(&options, PG_GETARG_ARRAYTYPE_P(ARGUMENT_WEIGHTS));
	if (!PG_ARGISNULL(ARGUMENT_SYNONYMS))
		search_options_set_synonyms(&options, PG_GETARG_JSONB_P(ARGUMENT_SYNONYMS));
	if (PG_NARGS() > ARGUMENT_SYNTAX && !PG_ARGISNULL(ARGUMENT_SYNTAX))
		search_options_set_syntax(&options, text_slice(PG_GETARG_TEXT_PP(ARGUMENT_SYNTAX)));
	return options;
}

/* The argument is NULL if the call names no index. */
static Datum
make_search(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve search", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	SearchOptions options = read_options(fcinfo, argument);
	StatisticsSource *source =
		argument != NULL ? index_statistics_open(&argument->leaves, options.language) : NULL;
	SieveQuery *query = search_make(&options, source);

	if (source != NULL)
		index_statistics_close(source);
	MemoryContextSwitchTo(caller);
	query = memcpy(palloc(VARSIZE(query)), query, VARSIZE(query));
	MemoryContextDelete(memory);
	PG_RETURN_POINTER(query);
}

static Datum
compute_search(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(ARGUMENT_INDEX))
		return make_search(fcinfo, NULL);
	if (table_is_sharded(PG_GETARG_OID(ARGUMENT_INDEX)))
		PG_RETURN_POINTER(sharded_search_make(fcinfo, ARGUMENT_COLUMN_NAME));
	return index_function_call(fcinfo, (IndexFunction){&sieve_index, ACCESS_STATISTICS,
	                                                   ARGUMENT_COLUMN_NAME, make_search});
}

Datum
sieve_search(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(ARGUMENT_WORDS))
		PG_RETURN_NULL();
	return call_cache_call(fcinfo, compute_search);
}
