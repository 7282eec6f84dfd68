/*
 * misspellings.h
 *	  Lists the typed words that a search takes for mistakes, for a "did you mean".
 */
#ifndef SIEVE_SEARCH_MISSPELLINGS_H
#define SIEVE_SEARCH_MISSPELLINGS_H

#include "search/statistics_source.h"
#include "search/typed_text.h"

typedef struct Misspelling
{
	const ParsedTerm *typed;
	List *candidates; /* of Slice, the likeliest first. A word can stand twice */
} Misspelling;

/* A List of Misspelling, in the order of the text. */
extern List *misspellings_find(const SearchOptions *options, const TypedText *text,
                               StatisticsSource *source);

#endif
