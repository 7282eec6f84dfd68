/*
 * max_score.h
 *	  One pass over a segment for a search's contenders, which reads as few postings as it can.
 */
#ifndef SIEVE_INDEX_SIEVE_MAX_SCORE_H
#define SIEVE_INDEX_SIEVE_MAX_SCORE_H

#include "index/sieve/contenders.h"

/* Adds to the contenders, by their bar and among their wanted rows. */
extern void max_score_pass(const RelevancePlan *plan, SearchLists *lists, Contenders *contenders);

#endif
