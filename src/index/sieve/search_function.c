/*
 * search_function.c
 *	  sieve_search(): checks its arguments, and makes a search with an index's statistics.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "am/functions/call_cache.h"
#include "compat.h"
#include "document/json_walk.h"
#include "index/sieve/sieve.h"
#include "index/sieve/statistics.h"
#include "index/sieve/visible_words.h"
#include "query/search_builder.h"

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
	ARGUMENT_COLUMN_NAME
};

static bool
read_require(const text *argument)
{
	const char *value = text_to_cstring(argument);

	if (pg_strcasecmp(value, "all") != 0 && pg_strcasecmp(value, "any") != 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("invalid value for require: \"%s\"", value),
		        errhint("The values are \"any\" and \"all\"."));
	return pg_strcasecmp(value, "all") == 0;
}

static void
read_weights(ArrayType *array, float weights[FIELD_COUNT])
{
	if (ARR_NDIM(array) != 1 || ARR_DIMS(array)[0] != FIELD_COUNT || array_contains_nulls(array) ||
	    !field_weights_are_valid((const float *) ARR_DATA_PTR(array)))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("invalid weights"),
			errhint(
				"Give three numbers from 0 to %d, not all 0, for the title, the headings and the content.",
				MAX_FIELD_WEIGHT));
	memcpy(weights, ARR_DATA_PTR(array), FIELD_COUNT * sizeof(float));
}

static void
report_bad_synonyms(void)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("invalid synonyms"),
		errhint(
			"Give an object that has an array of strings for each word or phrase, such as {\"tv\": [\"television\"]}."));
}

static Slice
spell_string(const JsonbValue *string)
{
	StringInfoData spelled;

	initStringInfo(&spelled);
	words_spell(words_read(json_string(string)), &spelled);
	return (Slice){spelled.data, spelled.len};
}

/* A whole dictionary may be passed each time, so only the entries that may apply are kept. */
static List *
read_synonyms(Jsonb *json, Slice text)
{
	JsonbIterator *iterator = JsonbIteratorInit(&json->root);
	StringInfoData typed;
	List *synonyms = NIL;
	Slice key = {"", 0};
	JsonbIteratorToken token;
	JsonbValue value;
	int depth = 0;

	initStringInfo(&typed);
	words_spell(words_read(charset_to_utf8(text)), &typed);
	while ((token = JsonbIteratorNext(&iterator, &value, false)) != WJB_DONE)
	{
		CHECK_FOR_INTERRUPTS();
		if (token == WJB_END_ARRAY || token == WJB_END_OBJECT)
			depth--;
		else if (token == (depth == 0 ? WJB_BEGIN_OBJECT : WJB_BEGIN_ARRAY) && depth < 2)
			depth++;
		else if (token == WJB_KEY)
			key = spell_string(&value);
		else if (token != WJB_ELEM || value.type != jbvString)
			report_bad_synonyms();
		else if (key.length > 0 && memmem(typed.data, typed.len, key.bytes, key.length) != NULL)
		{
			Synonym synonym = {key, spell_string(&value), false};

			synonyms =
				lappend(synonyms, memcpy(palloc(sizeof(Synonym)), &synonym, sizeof(Synonym)));
		}
	}
	return synonyms;
}

/* A NULL option is its default. */
static void
read_options(FunctionCallInfo fcinfo, Recipe *recipe)
{
	if (!PG_ARGISNULL(ARGUMENT_LANGUAGE))
		recipe->language = language_by_name(text_to_utf8(PG_GETARG_TEXT_PP(ARGUMENT_LANGUAGE)));
	recipe->requires_all =
		!PG_ARGISNULL(ARGUMENT_REQUIRE) && read_require(PG_GETARG_TEXT_PP(ARGUMENT_REQUIRE));
	recipe->has_prefix = !PG_ARGISNULL(ARGUMENT_PREFIX) && PG_GETARG_BOOL(ARGUMENT_PREFIX);
	recipe->allows_typos = PG_ARGISNULL(ARGUMENT_TYPOS) || PG_GETARG_BOOL(ARGUMENT_TYPOS);
	if (!PG_ARGISNULL(ARGUMENT_WEIGHTS))
		read_weights(PG_GETARG_ARRAYTYPE_P(ARGUMENT_WEIGHTS), recipe->field_weights);
	if (!PG_ARGISNULL(ARGUMENT_SYNONYMS))
		recipe->synonyms = read_synonyms(PG_GETARG_JSONB_P(ARGUMENT_SYNONYMS), recipe->text);
}

/* The argument is NULL if the call names no index. */
static Datum
make_search(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve search", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	Statistics *statistics;
	SieveQuery *query;
	Recipe recipe;

	recipe_init(&recipe, text_slice(PG_GETARG_TEXT_PP(ARGUMENT_WORDS)));
	recipe.is_new = true;
	read_options(fcinfo, &recipe);
	statistics = argument != NULL ? statistics_open(argument, &recipe) : NULL;
	query = search_build(&recipe);
	if (statistics != NULL)
		statistics_close(statistics);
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
