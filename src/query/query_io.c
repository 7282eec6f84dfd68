/*
 * query_io.c
 *	  Input, output, cast and comparison of sieve_query. Its binary form is its text form.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "libpq/pqformat.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "compat.h"
#include "kernel/bytes.h"
#include "query/query.h"

SQL_FUNCTION(sieve_query_in);
SQL_FUNCTION(sieve_query_out);
SQL_FUNCTION(sieve_query_recv);
SQL_FUNCTION(sieve_query_send);
SQL_FUNCTION(sieve_query_from_text);
SQL_FUNCTION(sieve_query_eq);
SQL_FUNCTION(sieve_query_ne);
SQL_FUNCTION(sieve_query_lt);
SQL_FUNCTION(sieve_query_le);
SQL_FUNCTION(sieve_query_gt);
SQL_FUNCTION(sieve_query_ge);
SQL_FUNCTION(sieve_query_cmp);
SQL_FUNCTION(sieve_query_hash);

typedef struct LastCast
{
	Slice source;
	SieveQuery *query;
} LastCast;

const SieveQuery *
DatumGetQuery(Datum datum)
{
	const SieveQuery *query = (const SieveQuery *) PG_DETOAST_DATUM(datum);
	const char *strings;
	SieveQuery *copy;

	if (likely((query->version & ~QUERY_IS_SEARCH) == QUERY_VERSION))
		return query;
	strings = query_string(query, 0, 0).bytes;
	if (!bytes_are_ascii(strings, (const char *) query + VARSIZE(query) - strings))
	{
		const char *printed = query_print(query);

		return query_parse((Slice){printed, strlen(printed)});
	}
	copy = memcpy(palloc(VARSIZE(query)), query, VARSIZE(query));
	copy->version = QUERY_VERSION;
	return copy;
}

Datum
sieve_query_in(PG_FUNCTION_ARGS)
{
	const char *source = PG_GETARG_CSTRING(0);

	PG_RETURN_POINTER(query_parse((Slice){source, strlen(source)}));
}

Datum
sieve_query_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(query_print(PG_GETARG_QUERY(0)));
}

Datum
sieve_query_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length;
	const char *source = pq_getmsgtext(message, message->len - message->cursor, &length);

	PG_RETURN_POINTER(query_parse((Slice){source, length}));
}

Datum
sieve_query_send(PG_FUNCTION_ARGS)
{
	const char *source = query_print(PG_GETARG_QUERY(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendtext(&message, source, (int) strlen(source));
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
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
		SieveQuery *query = query_parse(source);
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

static Slice
query_bytes(Datum datum)
{
	const SieveQuery *query = DatumGetQuery(datum);

	return (Slice){VARDATA(query), VARSIZE(query) - VARHDRSZ};
}

static int
compare_queries(FunctionCallInfo fcinfo)
{
	Slice queries[] = {query_bytes(PG_GETARG_DATUM(0)), query_bytes(PG_GETARG_DATUM(1))};
	int order = slice_compare(queries[0], queries[1]);

	/* A sort does not free what its comparisons allocate. */
	for (int i = 0; i < 2; i++)
		if (queries[i].bytes - VARHDRSZ != DatumGetPointer(PG_GETARG_DATUM(i)))
			pfree(unconstify(char *, queries[i].bytes) - VARHDRSZ);
	return order;
}

Datum
sieve_query_cmp(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT32(compare_queries(fcinfo));
}

Datum
sieve_query_eq(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_queries(fcinfo) == 0);
}

Datum
sieve_query_ne(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_queries(fcinfo) != 0);
}

Datum
sieve_query_lt(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_queries(fcinfo) < 0);
}

Datum
sieve_query_le(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_queries(fcinfo) <= 0);
}

Datum
sieve_query_gt(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_queries(fcinfo) > 0);
}

Datum
sieve_query_ge(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_queries(fcinfo) >= 0);
}

Datum
sieve_query_hash(PG_FUNCTION_ARGS)
{
	Slice query = query_bytes(PG_GETARG_DATUM(0));

	return hash_any((const uint8 *) query.bytes, (int) query.length);
}
