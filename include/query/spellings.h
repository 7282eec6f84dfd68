/*
 * spellings.h
 *	  Other ways to write typed words: as one word, or as several.
 */
#ifndef SIEVE_QUERY_SPELLINGS_H
#define SIEVE_QUERY_SPELLINGS_H

#include "query/typed_words.h"

typedef struct OtherSpelling
{
	List *terms; /* of ParsedTerm */
	double rows;
} OtherSpelling;

/* Each gives a List of the OtherSpellings that the recipe's figures leave possible. */
extern List *spellings_of_word(Recipe *recipe, const ParsedTerm *term, double rows);
extern List *spellings_of_words(Recipe *recipe, const TypedWord *first, int count);

#endif
