/*
 * search.h
 *	  Makes a search: the query that sieve_search() gives for a typed text.
 *
 * The same options and statistics always give the same bytes.
 */
#ifndef SIEVE_SEARCH_SEARCH_H
#define SIEVE_SEARCH_SEARCH_H

#include "search/text_form.h"

/* The source is NULL if there is no index. */
extern SieveQuery *search_make(const SearchOptions *options, StatisticsSource *source);

extern SieveQuery *search_read_back(const TextForm *form);

/*
 * Sets what a query was asked for. One in the strict syntax is taken as a typed text that needs all
 * its words, so that keeps the language and the weights.
 */
extern void search_recall_options(const SieveQuery *query, SearchOptions *options);

/* Either the text form of a search or the strict syntax, in the server's encoding. */
extern SieveQuery *query_read(Slice source);

#endif
