/*
 * unspaced.h
 *	  The groups of scripts that are written without spaces, in which each character is a term.
 */
#ifndef SIEVE_SEARCH_PROPOSE_UNSPACED_H
#define SIEVE_SEARCH_PROPOSE_UNSPACED_H

#include "search/propose/proposal.h"

/* Adds the typed groups of the run of characters that starts here, and returns its last. */
extern const TypedWord *unspaced_add_run(Proposal *proposal, const TypedWord *first);

/* Once the typed groups are there. */
extern void unspaced_add_other_groups(Proposal *proposal);

#endif
