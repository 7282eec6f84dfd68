/*
 * evaluate.h
 *	  The meaning of a query: whether it matches a row, with what rank, and where.
 */
#ifndef SIEVE_MATCH_EVALUATE_H
#define SIEVE_MATCH_EVALUATE_H

#include "match/phrase.h"

extern bool program_matches(Program *program, Row *row);

/* By relevance for a search, and otherwise by the strict hierarchy. */
extern Ranking program_rank(Program *program, Row *row);

/* Reports the matches of all the words and phrases that are not negated, or there only to rank. */
extern void program_mark(Program *program, Row *row, MarkSink sink, void *state);

/* What <=> gives. Subtracting, unlike negating, does not make 0 into -0. */
static inline double
rank_to_distance(double rank)
{
	return 0 - rank;
}

#endif
