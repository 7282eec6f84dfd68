/*
 * related.h
 *	  Picks the most telling words of some values, for "more like this" and relevance feedback.
 */
#ifndef SIEVE_SEARCH_RELATED_H
#define SIEVE_SEARCH_RELATED_H

#include "document/document.h"
#include "search/statistics_source.h"

typedef struct Example
{
	Document document;
	double weight; /* from 0 to 1 */
} Example;

/* Replaces the options' related words. The source can be NULL. */
extern void related_words_choose(SearchOptions *options, const Example *examples, int count,
                                 StatisticsSource *source);

#endif
