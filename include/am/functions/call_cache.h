/*
 * call_cache.h
 *	  Does the work of a stable function once for each set of arguments and snapshot.
 *
 * The executor calls the argument of a search once for each partition, and again for each row that
 * it ranks or filters. Such a function reads an index, so that adds up.
 */
#ifndef SIEVE_AM_FUNCTIONS_CALL_CACHE_H
#define SIEVE_AM_FUNCTIONS_CALL_CACHE_H

#include "fmgr.h"

/* The function returns a varlena that is not NULL, and leaves fn_extra alone. */
extern Datum call_cache_call(FunctionCallInfo fcinfo, PGFunction function);

#endif
