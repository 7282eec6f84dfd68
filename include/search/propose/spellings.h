/*
 * spellings.h
 *	  Proposes other ways to write typed words: by a language's rules, as one word, or as several.
 */
#ifndef SIEVE_SEARCH_PROPOSE_SPELLINGS_H
#define SIEVE_SEARCH_PROPOSE_SPELLINGS_H

#include "search/propose/proposal.h"

/* For an EXPANSION_WORD. */
extern void spellings_of_word(Proposal *proposal, Expansion word);

/* Once the typed groups are there. */
extern void spellings_join_words(Proposal *proposal);

#endif
