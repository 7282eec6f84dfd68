/*
 * synonyms.h
 *	  Proposes the caller's synonyms, for words that were typed in any form or left unfinished.
 */
#ifndef SIEVE_SEARCH_PROPOSE_SYNONYMS_H
#define SIEVE_SEARCH_PROPOSE_SYNONYMS_H

#include "search/propose/proposal.h"

/* Once the typed groups are there. */
extern void synonyms_propose(Proposal *proposal);

#endif
