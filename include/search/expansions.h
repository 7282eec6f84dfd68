/*
 * expansions.h
 *	  Stage 2 of a search: proposes all that could stand for each typed word.
 */
#ifndef SIEVE_SEARCH_EXPANSIONS_H
#define SIEVE_SEARCH_EXPANSIONS_H

#include "search/expansion.h"

/* Some typed words that are scored as one, whichever of their expansions a row has. */
typedef struct Group
{
	const TypedWord *first;
	const TypedWord *last;
	float importance;
	bool finds;    /* or else it only ranks the rows that others find */
	int supported; /* the group whose beginning this is, or -1 */
} Group;

typedef struct Proposal
{
	const SearchOptions *options;
	const TypedText *text;
	VECTOR(Group) groups;
	size_t typed_groups;   /* these come first, in the order of the text */
	Expansions expansions; /* what was typed comes before the others of its group */
	List *synonyms;        /* those that have had an effect */
} Proposal;

extern Proposal expansions_propose(const SearchOptions *options, const TypedText *text);

#endif
