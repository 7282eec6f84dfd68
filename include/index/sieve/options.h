/*
 * options.h
 *	  The options of a sieve index.
 */
#ifndef SIEVE_INDEX_SIEVE_OPTIONS_H
#define SIEVE_INDEX_SIEVE_OPTIONS_H

#include "am/functions/index_function.h"
#include "search/options.h"

extern bytea *sieve_options(Datum options, bool validate);

/* The options of a search whose call gives none. The index can be NULL. */
extern SearchOptions search_options_of_index(const IndexArgument *index, Slice text);

#endif
