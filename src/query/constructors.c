/*
 * constructors.c
 *	  sieve_match() and sieve_fuzzy(): queries from text that is not search-box syntax.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "compat.h"
#include "kernel/levenshtein.h"
#include "query/draft.h"

SQL_FUNCTION(sieve_match);
SQL_FUNCTION(sieve_match_array);
SQL_FUNCTION(sieve_fuzzy);

static Slice
accept_datum(Drafter *drafter, Datum datum)
{
	return drafter_accept(drafter, text_slice(DatumGetTextPP(datum)));
}

static Draft *
draft_within(Drafter *drafter, Datum within, Draft *draft)
{
	Slice source = accept_datum(drafter, within);
	const char *end = source.bytes + source.length;
	StringInfoData path;

	if (source.length == 0)
		return draft;
	initStringInfo(&path);
	if (path_parse(source.bytes, end, "", &path) != end)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("invalid path \"%s\"", TextDatumGetCString(within)),
		        errhint("Write keys with dots between them, and double quotes around a key that "
		                "is empty or has a dot or a quote in it."));
	return draft_scope((Slice){path.data, path.len}, draft);
}

static Datum
match_all(FunctionCallInfo fcinfo, const Datum *texts, int count)
{
	Drafter drafter;
	List *terms = NIL;
	Draft *root;

	drafter_init(&drafter, true);
	for (int i = 0; i < count; i++)
		terms = drafter_read_terms(&drafter, terms, accept_datum(&drafter, texts[i]));
	root = draft_group(NODE_AND, draft_each_word(terms));
	if (!PG_ARGISNULL(1))
		root = draft_within(&drafter, PG_GETARG_DATUM(1), root);
	PG_RETURN_POINTER(draft_finish(root));
}

Datum
sieve_match(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	return match_all(fcinfo, &PG_GETARG_DATUM(0), 1);
}

Datum
sieve_match_array(PG_FUNCTION_ARGS)
{
	ArrayType *array;
	Datum *texts = NULL;
	int count = 0;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	array = PG_GETARG_ARRAYTYPE_P(0);

	/* No row has every word if one of them is NULL, and the empty query matches no row. */
	if (!array_contains_nulls(array))
		deconstruct_array(array, TEXTOID, -1, false, TYPALIGN_INT, &texts, NULL, &count);
	return match_all(fcinfo, texts, count);
}

Datum
sieve_fuzzy(PG_FUNCTION_ARGS)
{
	int edits = PG_ARGISNULL(1) ? -1 : PG_GETARG_INT32(1);
	Drafter drafter;
	List *terms;
	ListCell *cell;

	if (!PG_ARGISNULL(1) && (edits < 0 || edits > LEVENSHTEIN_MAX_EDITS))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("max_edits must be between 0 and %d", LEVENSHTEIN_MAX_EDITS));
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	drafter_init(&drafter, false);
	terms = drafter_read_terms(&drafter, NIL, accept_datum(&drafter, PG_GETARG_DATUM(0)));
	foreach (cell, terms)
		draft_loosen(lfirst(cell), TIER_INFIX, edits);
	PG_RETURN_POINTER(draft_finish(draft_group(NODE_AND, draft_each_word(terms))));
}
