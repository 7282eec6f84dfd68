/*
 * typed_words.h
 *	  Reads the text of a search: its words, its required phrases, and what it excludes.
 */
#ifndef SIEVE_QUERY_TYPED_WORDS_H
#define SIEVE_QUERY_TYPED_WORDS_H

#include "query/recipe.h"

typedef struct TypedWord
{
	ParsedTerm *term;
	Slice scope;  /* empty if it has none */
	uint32 place; /* as a row with the same text would number it */
	uint32 chunk; /* words with no space between them have the same */
	bool is_quoted;
} TypedWord;

typedef struct TypedText
{
	Slice utf8;
	VECTOR(TypedWord) words; /* but for the excluded ones */
	uint32 places;
	bool ends_in_word; /* nothing follows the last of them */
	List *conditions;  /* a QueryTree for each phrase and exclusion */
	bool has_phrase;
} TypedText;

extern TypedText typed_text_read(const Recipe *recipe);

/* A phrase of copies of some ParsedTerms, in a scope that can be empty. */
extern QueryTree *typed_phrase(List *terms, Slice scope, TermUse use);

/* Whether a stemmer could make something of it. */
extern bool typed_word_inflects(const Recipe *recipe, const ParsedTerm *term);

#endif
