/*
 * search_builder.h
 *	  Makes a search from its recipe. The same recipe always gives the same bytes.
 */
#ifndef SIEVE_QUERY_SEARCH_BUILDER_H
#define SIEVE_QUERY_SEARCH_BUILDER_H

#include "query/recipe.h"

extern SieveQuery *search_build(Recipe *recipe);

#endif
