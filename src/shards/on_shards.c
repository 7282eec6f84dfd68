/*
 * on_shards.c
 *	  sieve_on_shards(): gives the rows that a query has on each shard of a table.
 */
#include "postgres.h"

#include "funcapi.h"
#include "parser/scansup.h"
#include "utils/builtins.h"

#include "compat.h"
#include "shards/scatter.h"

SQL_FUNCTION(sieve_on_shards);

enum
{
	ARGUMENT_TABLE,
	ARGUMENT_QUERY,
	ARGUMENT_PARAMETERS /* one overload has none */
};

static char *
without_semicolon(char *query)
{
	size_t length = strlen(query);

	while (length > 0 && (query[length - 1] == ';' || scanner_isspace(query[length - 1])))
		query[--length] = '\0';
	return query;
}

Datum
sieve_on_shards(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *set = (ReturnSetInfo *) fcinfo->resultinfo;
	Parameters parameters = {0};
	List *queries = NIL;
	List *shards;
	char *query;
	ListCell *cell;

	if (PG_ARGISNULL(ARGUMENT_TABLE) || PG_ARGISNULL(ARGUMENT_QUERY))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
		        errmsg("the table and the query of sieve_on_shards cannot be null"));
	if (set == NULL || !IsA(set, ReturnSetInfo) || set->expectedDesc == NULL)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		        errmsg("sieve_on_shards has to stand in FROM, with a column definition list"));
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	if (PG_NARGS() > ARGUMENT_PARAMETERS)
		parameters.count =
			Max(0, extract_variadic_args(fcinfo, ARGUMENT_PARAMETERS, true, &parameters.values,
		                                 &parameters.types, &parameters.nulls));
	query = without_semicolon(TextDatumGetCString(PG_GETARG_DATUM(ARGUMENT_QUERY)));
	shards = shards_of(PG_GETARG_OID(ARGUMENT_TABLE));

	/* The query can have a WITH of its own, and end in a comment. */
	foreach (cell, shards)
		queries = lappend(queries,
		                  psprintf("WITH %s SELECT * FROM (%s\n) answer",
		                           shard_with_clause(lfirst(cell), PG_GETARG_OID(ARGUMENT_TABLE)),
		                           query));
	scatter_gather(shards, queries, parameters, set->setDesc, set->setResult);
	return (Datum) 0;
}
