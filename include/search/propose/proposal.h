/*
 * proposal.h
 *	  The groups of a search, and all that could stand for each.
 */
#ifndef SIEVE_SEARCH_PROPOSE_PROPOSAL_H
#define SIEVE_SEARCH_PROPOSE_PROPOSAL_H

#include "search/expansion.h"

/* What a search that requires all its words asks of a group. */
typedef enum Need
{
	NEED_NEVER, /* it only ranks, in any search */
	NEED_NOT,
	NEED_THIS_OR_NEXT,
	NEED_THIS
} Need;

/* Some typed words that are scored as one, whichever of their expansions a row has. */
typedef struct Group
{
	const TypedWord *first;
	const TypedWord *last;
	float importance;
	Need need;
	int supported; /* that of the word which this is the beginning or a neighbour of; or -1 */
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

/* Adds a group and its first expansion, which lasts until the next is added. */
extern Expansion *proposal_add_group(Proposal *proposal, ExpansionKind kind, Group group);

/* An expansion with no terms yet, for the typed groups that lie within some words. */
extern Expansion proposal_expansion_for(const Proposal *proposal, const TypedWord *first,
                                        const TypedWord *last);

#endif
