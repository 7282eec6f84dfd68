/*
 * pending_words.h
 *	  The words of a log's rows, for the statistics of a search.
 *
 * A session keeps them for the last few logs, and reads only the rows that have been added since.
 */
#ifndef SIEVE_INDEX_SIEVE_STATISTICS_PENDING_WORDS_H
#define SIEVE_INDEX_SIEVE_STATISTICS_PENDING_WORDS_H

#include "index/sieve/statistics/inquiry.h"
#include "index/sieve/postings/row_sizes.h"

typedef struct PendingWords PendingWords;

extern const PendingWords *pending_words_open(View *view, const Run *log);
extern const FieldTotals *pending_words_totals(const PendingWords *words);
extern size_t pending_words_bytes(const PendingWords *words);

/* After a search: frees those that sieve.lookup_cache_size has no room for. */
extern void pending_words_trim(void);

extern void pending_words_answer(const PendingWords *words, const Inquiry *inquiry);

#endif
