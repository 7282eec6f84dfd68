/*
 * segment_statistics.h
 *	  What one segment can tell a search about its words.
 */
#ifndef SIEVE_INDEX_SIEVE_STATISTICS_SEGMENT_STATISTICS_H
#define SIEVE_INDEX_SIEVE_STATISTICS_SEGMENT_STATISTICS_H

#include "index/sieve/statistics/inquiry.h"
#include "index/sieve/vocabulary/vocabulary.h"

extern void segment_answer(Vocabulary *vocabulary, const Inquiry *inquiries, int count);

#endif
