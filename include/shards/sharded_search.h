/*
 * sharded_search.h
 *	  Makes a search with the statistics of all of a table's shards.
 */
#ifndef SIEVE_SHARDS_SHARDED_SEARCH_H
#define SIEVE_SHARDS_SHARDED_SEARCH_H

#include "fmgr.h"

#include "search/search.h"

/* Takes a call of sieve_search() on a sharded table, and the position of its column_name. */
extern SieveQuery *sharded_search_make(FunctionCallInfo fcinfo, int column_argument);

#endif
