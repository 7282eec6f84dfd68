/*
 * pending_words.h
 *	  The words of a log's rows, for the statistics of a search.
 *
 * A session keeps them for the last few logs, and reads only the rows that have been added since.
 */
#ifndef SIEVE_INDEX_SIEVE_PENDING_WORDS_H
#define SIEVE_INDEX_SIEVE_PENDING_WORDS_H

#include "index/sieve/row_sizes.h"
#include "match/term.h"
#include "query/recipe.h"

typedef struct PendingWords PendingWords;

extern const PendingWords *pending_words_open(View *view, const Run *log);
extern const FieldTotals *pending_words_totals(const PendingWords *words);
extern size_t pending_words_bytes(const PendingWords *words);

/* After a search: frees those that sieve.lookup_cache_size has no room for. */
extern void pending_words_trim(void);

/* These count rows: with a word, with each word that matches a term, and with a phrase. */
extern uint32 pending_words_count(const PendingWords *words, Slice word);
extern double pending_words_count_term(const PendingWords *words, const Term *term);
extern uint32 pending_words_count_phrase(const PendingWords *words, List *terms);

/* Adds to the cuts. */
extern void pending_words_find_cuts(const PendingWords *words, Slice word, Cuts *cuts);

/* As radix_find_near() does, but it appends to a List of Slice. */
extern List *pending_words_find_near(const PendingWords *words, const Term *term, uint32 min_rows,
                                     uint8 first_byte, List *found);

#endif
