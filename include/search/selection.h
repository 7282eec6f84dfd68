/*
 * selection.h
 *	  Stage 4 of a search: keeps the expansions that some row has, and weighs their groups.
 */
#ifndef SIEVE_SEARCH_SELECTION_H
#define SIEVE_SEARCH_SELECTION_H

#include "search/statistics.h"

typedef struct SelectedGroup
{
	List *expansions; /* what was typed, and then the others */
	List *keys;       /* of Slice, for those */
	double rows;      /* of the commonest */
} SelectedGroup;

typedef struct Selection
{
	SelectedGroup *groups;   /* numbered as in the proposal */
	RelevanceGroup *weights; /* the same */
	Relevance relevance;
	TermTable terms;   /* the statistics that have had an effect */
	float share_found; /* of the rows, for the planner; 0 if that is not known */
} Selection;

extern Selection selection_make(const Proposal *proposal, const Statistics *statistics);

/* BM25's inverse document frequency. */
extern float rarity(double rows, double all_rows);

/* What an occurrence of an expansion counts for, out of SHARE_ONE. */
extern uint8 expansion_share(const Expansion *expansion);

#endif
