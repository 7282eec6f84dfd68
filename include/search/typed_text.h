/*
 * typed_text.h
 *	  Stage 1 of a search: reads the typed text into words, required phrases and exclusions.
 */
#ifndef SIEVE_SEARCH_TYPED_TEXT_H
#define SIEVE_SEARCH_TYPED_TEXT_H

#include "search/options.h"

typedef struct TypedWord
{
	ParsedTerm *term;
	Slice scope;     /* empty if it has none */
	uint32 position; /* as a row with the same text would number it */
	uint32 chunk;    /* words with no space between them have the same */
	bool is_quoted;
	bool is_unfinished;
	bool is_stop_word;
	const Synonym *synonym; /* the first that is for this word alone, or NULL */
} TypedWord;

/* A phrase that a row has to have, or something that it must not. */
typedef struct TypedCondition
{
	List *terms; /* of ParsedTerm */
	Slice scope;
	bool excludes;
} TypedCondition;

typedef struct TypedText
{
	Slice utf8;
	VECTOR(TypedWord) words; /* but for the excluded ones */
	uint32 positions;
	VECTOR(TypedCondition) conditions;
	bool has_phrase;
} TypedText;

extern TypedText typed_text_read(const SearchOptions *options);

/* Whether a stemmer could make something of it. */
extern bool term_inflects(const SearchOptions *options, const ParsedTerm *term);

#endif
