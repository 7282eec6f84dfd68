/*
 * relevance_rank.h
 *	  The rank of a row for a search.
 */
#ifndef SIEVE_MATCH_RELEVANCE_RANK_H
#define SIEVE_MATCH_RELEVANCE_RANK_H

#include "match/program.h"

/* What an occurrence counts for, by its expansion's share and its tier. */
static inline uint32
occurrence_share(const Term *term, TermUse use, Tier tier)
{
	static const uint8 by_tier[TIER_NONE] = {SHARE_ONE, SHARE_ONE, 15, 12, 8};

	/* With no edits, it is a word with other accents, which is mostly another word. */
	uint32 share = tier == TIER_FUZZY1 && term->edits == 0 ? 1 : by_tier[tier];

	return (use.share * share + SHARE_ONE - 1) / SHARE_ONE;
}

/* It takes the search's conditions, if it has any, to hold. */
extern Ranking relevance_rank(Program *program, Row *row);

#endif
