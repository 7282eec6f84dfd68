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
#include "query/builder.h"

SQL_FUNCTION(sieve_match);
SQL_FUNCTION(sieve_match_array);
SQL_FUNCTION(sieve_fuzzy);

static Slice
accept_datum(QueryBuilder *builder, Datum datum)
{
	return query_builder_accept(builder, text_slice(DatumGetTextPP(datum)));
}

static QueryTree *
scope_to_path(QueryBuilder *builder, Datum within, QueryTree *tree)
{
	Slice source = accept_datum(builder, within);
	const char *end = source.bytes + source.length;
	StringInfoData path;

	if (source.length == 0)
		return tree;
	initStringInfo(&path);
	if (path_parse(source.bytes, end, "", &path) != end)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("invalid path \"%s\"", TextDatumGetCString(within)),
		        errhint("Write keys with dots between them, and double quotes around a key that "
		                "is empty or has a dot or a quote in it."));
	return query_tree_scope((Slice){path.data, path.len}, tree);
}

static Datum
match_all(FunctionCallInfo fcinfo, const Datum *texts, int count)
{
	QueryBuilder builder;
	List *terms = NIL;
	QueryTree *root;

	query_builder_init(&builder, true);
	for (int i = 0; i < count; i++)
		terms = query_builder_read_terms(&builder, terms, accept_datum(&builder, texts[i]));
	root = query_tree_group(NODE_AND, query_tree_each_word(terms));
	if (!PG_ARGISNULL(1))
		root = scope_to_path(&builder, PG_GETARG_DATUM(1), root);
	PG_RETURN_POINTER(query_tree_flatten(root));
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
	QueryBuilder builder;
	List *terms;
	ListCell *cell;

	if (!PG_ARGISNULL(1) && (edits < 0 || edits > LEVENSHTEIN_MAX_EDITS))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("max_edits must be between 0 and %d", LEVENSHTEIN_MAX_EDITS));
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	query_builder_init(&builder, false);
	terms = query_builder_read_terms(&builder, NIL, accept_datum(&builder, PG_GETARG_DATUM(0)));
	foreach (cell, terms)
		parsed_term_loosen(lfirst(cell), TIER_INFIX, edits);
	PG_RETURN_POINTER(query_tree_flatten(query_tree_group(NODE_AND, query_tree_each_word(terms))));
}
