/*
 * splits.h
 *	  Decides which ways to cut or join some typed letters are worth searching for.
 */
#ifndef SIEVE_SEARCH_SPLITS_H
#define SIEVE_SEARCH_SPLITS_H

#include "search/statistics_source.h"
#include "search/term_table.h"

typedef struct Splitting Splitting;

/* Adds the first question about an EXPANSION_CUTS to a batch. */
extern Splitting *splitting_begin(const SearchOptions *options, const Expansion *cuts,
                                  List **batch);

/*
 * Once that is answered, and again when the word's statistics are final. It asks nothing the
 * second time unless the word has turned out to be misspelled.
 */
extern void splitting_ask(Splitting *splitting, TermStatistics word, const StatisticsSource *source,
                          List **batch);

/* Adds those that are worth their time to the table. */
extern void splitting_finish(const Splitting *splitting, const StatisticsSource *source,
                             TermTable *table);

#endif
