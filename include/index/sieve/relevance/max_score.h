/*
 * max_score.h
 *	  One pass over a segment for a search's competitive rows, which reads as few postings as it
 *	  can.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_MAX_SCORE_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_MAX_SCORE_H

#include "index/sieve/relevance/collector.h"

/* Adds to the competitive rows, by their threshold and among their wanted rows. */
extern void max_score_pass(const RelevancePlan *plan, SearchLists *lists, Collector *collector);

#endif
