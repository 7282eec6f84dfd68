/*
 * expansions.h
 *	  Stage 2 of a search: proposes all that could stand for each typed word.
 */
#ifndef SIEVE_SEARCH_PROPOSE_EXPANSIONS_H
#define SIEVE_SEARCH_PROPOSE_EXPANSIONS_H

#include "search/propose/proposal.h"

extern Proposal expansions_propose(const SearchOptions *options, const TypedText *text);

#endif
