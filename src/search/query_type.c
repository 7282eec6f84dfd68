/*
 * query_type.c
 *	  Reads a stored sieve_query of any version, prints it and compares it.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "libpq/pqformat.h"
#include "utils/memutils.h"

#include "compat.h"
#include "kernel/bytes.h"
#include "search/query_type.h"
#include "search/search.h"

SQL_FUNCTION(sieve_query_out);
SQL_FUNCTION(sieve_query_send);
SQL_FUNCTION(sieve_query_eq);
SQL_FUNCTION(sieve_query_ne);
SQL_FUNCTION(sieve_query_lt);
SQL_FUNCTION(sieve_query_le);
SQL_FUNCTION(sieve_query_gt);
SQL_FUNCTION(sieve_query_ge);
SQL_FUNCTION(sieve_query_cmp);
SQL_FUNCTION(sieve_query_hash);

/* It leaves nothing but its result, since a sort can call it for each comparison. */
static const SieveQuery *
read_again(const SieveQuery *old)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve old query", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	const char *printed = query_print(old);
	Slice source = {printed, strlen(printed)};
	SieveQuery *query = query_search(old) != NULL ? query_read(source) : query_parse(source);

	MemoryContextSwitchTo(caller);
	query = memcpy(palloc(VARSIZE(query)), query, VARSIZE(query));
	MemoryContextDelete(memory);
	return query;
}

const SieveQuery *
DatumGetQuery(Datum datum)
{
	const SieveQuery *query = (const SieveQuery *) PG_DETOAST_DATUM(datum);
	const char *strings;
	SieveQuery *copy;

	if (likely((query->version & ~QUERY_IS_SEARCH) == QUERY_VERSION))
		return query;
	strings = query_string(query, 0, 0).bytes;
	if (query_search(query) != NULL ||
	    (query->version == 1 &&
	     !bytes_are_ascii(strings, (const char *) query + VARSIZE(query) - strings)))
		return read_again(query);
	copy = memcpy(palloc(VARSIZE(query)), query, VARSIZE(query));
	copy->version = QUERY_VERSION;
	return copy;
}

Datum
sieve_query_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(query_print(PG_GETARG_QUERY(0)));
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
