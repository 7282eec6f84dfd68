/*
 * typed_text.h
 *	  Stage 1 of a search: reads the typed text into words, required phrases and exclusions.
 */
#ifndef SIEVE_SEARCH_TYPED_TEXT_H
#define SIEVE_SEARCH_TYPED_TEXT_H

#include "search/options.h"

/*
 * With the web syntax, what stands on either side of an OR is a clause, and so is that choice.
 * The first clause is the whole text, and each of the others comes after its parent.
 */
typedef struct Clause
{
	uint32 parent;
	bool is_choice;
	bool has_words; /* of its own or in a clause within it */
} Clause;

typedef struct TypedWord
{
	ParsedTerm *term;
	Slice scope;     /* empty if it has none */
	uint32 position; /* as a row with the same text would number it */
	uint32 chunk;    /* words with no space between them have the same */
	uint32 clause;
	bool is_quoted;
	bool is_unfinished;
	bool has_star; /* at its end, which makes it unfinished */
	bool is_stop_word;
	const Synonym *synonym; /* the first that is for this word alone, or NULL */
} TypedWord;

/* A phrase that a row has to have, or something that it must not. */
typedef struct TypedCondition
{
	List *terms; /* of ParsedTerm */
	Slice scope;
	uint32 clause;
	bool excludes;
} TypedCondition;

typedef struct TypedText
{
	Slice utf8;
	VECTOR(TypedWord) words; /* but for the excluded ones */
	uint32 positions;
	VECTOR(TypedCondition) conditions;
	VECTOR(Clause) clauses;
	bool has_accents; /* so their lack in a word is meant */
} TypedText;

extern TypedText typed_text_read(const SearchOptions *options);

static inline const TypedWord *
typed_text_end(const TypedText *text)
{
	return text->words.items + text->words.count;
}

static inline bool
term_has_wildcard(const ParsedTerm *term)
{
	return memchr(term->pattern.bytes, '*', term->pattern.length) != NULL;
}

/* Whether a stemmer could make something of it. */
extern bool term_inflects(const SearchOptions *options, const ParsedTerm *term);

#endif
