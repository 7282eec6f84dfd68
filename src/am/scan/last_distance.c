/*
 * last_distance.c
 *	  Answers only for the same index, row and query, so that no other scan can be mistaken for it.
 */
#include "postgres.h"

#include <math.h>

#include "access/relscan.h"
#include "catalog/pg_type.h"
#include "utils/datum.h"
#include "utils/rel.h"

#include "am/scan/last_distance.h"
#include "compat.h"
#include "own_function.h"

SQL_FUNCTION(sieve_last_distance);

static IndexScanDesc last_scan;

static void
forget(void *unused UNUSED)
{
	last_scan = NULL;
}

void
last_distance_watch(MemoryContext memory)
{
	MemoryContextCallback *callback = MemoryContextAlloc(memory, sizeof(MemoryContextCallback));

	*callback = (MemoryContextCallback){.func = forget};
	MemoryContextRegisterResetCallback(memory, callback);
}

void
last_distance_set(IndexScanDesc scan)
{
	last_scan = scan;
}

/* Fetching the row has moved xs_heaptid to the version that is visible. */
Datum
sieve_last_distance(PG_FUNCTION_ARGS)
{
	double distance;

	if (last_scan == NULL || RelationGetRelid(last_scan->indexRelation) != PG_GETARG_OID(0) ||
	    !ItemPointerEquals(&last_scan->xs_heaptid, (ItemPointer) PG_GETARG_POINTER(1)) ||
	    last_scan->xs_orderbynulls[0] ||
	    !datum_image_eq(last_scan->orderByData->sk_argument, PG_GETARG_DATUM(2), false, -1))
		PG_RETURN_NULL();
	distance = DatumGetFloat8(last_scan->xs_orderbyvals[0]);
	if (isinf(distance))
		PG_RETURN_NULL();
	PG_RETURN_FLOAT8(PG_GETARG_BOOL(3) ? 0 - distance : distance);
}

Oid
last_distance_function(Oid distance, Oid query_type)
{
	Oid types[] = {REGCLASSOID, TIDOID, query_type, BOOLOID};

	return own_function_beside(distance, "sieve_last_distance", types, lengthof(types),
	                           sieve_last_distance);
}
