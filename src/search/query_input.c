/*
 * query_input.c
 *	  The ways in which text becomes a sieve_query. Its binary form is its text form.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "utils/datum.h"

#include "compat.h"
#include "search/search.h"

SQL_FUNCTION(sieve_query_in);
SQL_FUNCTION(sieve_query_recv);
SQL_FUNCTION(sieve_query_from_text);

typedef struct LastCast
{
	Slice source;
	SieveQuery *query;
} LastCast;

Datum
sieve_query_in(PG_FUNCTION_ARGS)
{
	const char *source = PG_GETARG_CSTRING(0);

	PG_RETURN_POINTER(query_read((Slice){source, strlen(source)}));
}

Datum
sieve_query_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length;
	const char *source = pq_getmsgtext(message, message->len - message->cursor, &length);

	PG_RETURN_POINTER(query_read((Slice){source, length}));
}

/* A generic plan casts its parameter again for every row, so the last result is kept. */
Datum
sieve_query_from_text(PG_FUNCTION_ARGS)
{
	const text *argument = PG_GETARG_TEXT_PP(0);
	Slice source = {VARDATA_ANY(argument), VARSIZE_ANY_EXHDR(argument)};
	LastCast *last = fcinfo->flinfo->fn_extra;

	if (last == NULL || !slice_equals(last->source, source))
	{
		SieveQuery *query = query_read(source);
		LastCast *next = MemoryContextAlloc(fcinfo->flinfo->fn_mcxt,
		                                    sizeof(LastCast) + VARSIZE(query) + source.length);

		next->query = memcpy(next + 1, query, VARSIZE(query));
		next->source.bytes =
			memcpy((char *) next->query + VARSIZE(query), source.bytes, source.length);
		next->source.length = source.length;
		if (last != NULL)
			pfree(last);
		fcinfo->flinfo->fn_extra = last = next;
	}
	PG_RETURN_DATUM(datumCopy(PointerGetDatum(last->query), false, -1));
}
