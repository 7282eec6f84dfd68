/*
 * shard.h
 *	  The shards of a table: foreign tables of postgres_fdw, which are all of its partitions.
 */
#ifndef SIEVE_SHARDS_SHARD_H
#define SIEVE_SHARDS_SHARD_H

#include "foreign/foreign.h"

typedef struct Shard
{
	Oid table; /* the foreign one */
	ForeignServer *server;
	char *remote_name; /* qualified and quoted */

	/* It differs for another user, and after a change to the server or the user mapping. */
	char *identity;
} Shard;

/* Whether it is a foreign table, or has partitions that all are. */
extern bool table_is_sharded(Oid table);

/* A List of Shard. It raises an error unless the user may read every row of a sharded table. */
extern List *shards_of(Oid table);

/* What a shard calls a column. Any other name stays as it is. */
extern char *shard_column_name(const Shard *shard, char *name);

/* "name AS (SELECT ...)", which gives a shard's rows the names that the table has for them. */
extern char *shard_with_clause(const Shard *shard, Oid table);

#endif
