/*
 * query_type.h
 *	  Reads a stored sieve_query.
 */
#ifndef SIEVE_SEARCH_QUERY_TYPE_H
#define SIEVE_SEARCH_QUERY_TYPE_H

#include "query/query.h"

/*
 * Detoasts, and makes a query of an earlier version what a dump and restore would. Version 1 folded
 * its words by other rules, and the searches of version 2 were expanded and weighed by others.
 */
extern const SieveQuery *DatumGetQuery(Datum datum);

#define PG_GETARG_QUERY(n) DatumGetQuery(PG_GETARG_DATUM(n))

#endif
