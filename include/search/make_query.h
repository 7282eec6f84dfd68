/*
 * make_query.h
 *	  Stage 5 of a search: turns the selection into a sieve_query.
 */
#ifndef SIEVE_SEARCH_MAKE_QUERY_H
#define SIEVE_SEARCH_MAKE_QUERY_H

#include "search/selection.h"

extern SieveQuery *make_query(const Proposal *proposal, const Selection *selection,
                              Slice text_form);

#endif
