/*
 * retired.c
 *	  The functions that only the plans of release 1.1 called. Released SQL objects stay.
 */
#include "postgres.h"

#include "fmgr.h"

#include "compat.h"

SQL_FUNCTION(sieve_last_distance);
SQL_FUNCTION(sieve_column_order);

/* It gave NULL wherever such a plan had not just ranked the row. */
Datum
sieve_last_distance(PG_FUNCTION_ARGS)
{
	PG_RETURN_NULL();
}

Datum
sieve_column_order(PG_FUNCTION_ARGS)
{
	PG_RETURN_DATUM(PG_GETARG_DATUM(0));
}
