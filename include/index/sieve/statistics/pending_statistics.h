/*
 * pending_statistics.h
 *	  What a log's rows add to the answers to a search's questions.
 */
#ifndef SIEVE_INDEX_SIEVE_STATISTICS_PENDING_STATISTICS_H
#define SIEVE_INDEX_SIEVE_STATISTICS_PENDING_STATISTICS_H

#include "index/sieve/pending/pending_words.h"
#include "index/sieve/statistics/inquiry.h"

extern void pending_answer(const PendingWords *words, const Inquiry *inquiry);

#endif
