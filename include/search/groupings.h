/*
 * groupings.h
 *	  The likeliest ways to read some letters as three or more of an index's words.
 */
#ifndef SIEVE_SEARCH_GROUPINGS_H
#define SIEVE_SEARCH_GROUPINGS_H

#include "search/cuts.h"
#include "search/statistics_source.h"

#define MAX_GROUPINGS 16

typedef struct Groupings
{
	int count;
	CutSet sets[MAX_GROUPINGS];
} Groupings;

extern Groupings groupings_find(Slice letters, const WordParts *parts);

#endif
