/*
 * scatter.h
 *	  Runs a query on all the shards at once, and gathers their rows.
 */
#ifndef SIEVE_SHARDS_SCATTER_H
#define SIEVE_SHARDS_SCATTER_H

#include "access/tupdesc.h"
#include "utils/tuplestore.h"

#include "shards/shard.h"

typedef struct Parameters
{
	int count;
	Oid *types;
	Datum *values;
	bool *nulls;
} Parameters;

/* Takes a Shard and the text of a query for each. If any fails, it raises that error. */
extern void scatter_gather(List *shards, List *queries, Parameters parameters, TupleDesc columns,
                           Tuplestorestate *rows);

#endif
