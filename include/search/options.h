/*
 * options.h
 *	  What a search is asked for: the typed text, and the arguments that say how to take it.
 */
#ifndef SIEVE_SEARCH_OPTIONS_H
#define SIEVE_SEARCH_OPTIONS_H

#include "utils/array.h"
#include "utils/jsonb.h"

#include "query/lexer.h"
#include "text/language.h"
#include "text/word_table.h"

/* What a rank is made of, beyond BM25. "without=nearness,title" shows what each is worth. */
typedef enum Signal
{
	SIGNAL_NEARNESS,
	SIGNAL_TITLE,
	SIGNAL_BEGINNINGS,
	SIGNAL_CHARACTERS,
	SIGNAL_STOP_WORDS,
	SIGNAL_COUNT
} Signal;

#define MAX_FIELD_WEIGHT 1000

/* Both are spelled as by words_spell(). */
typedef struct Synonym
{
	Slice typed;
	Slice other;
} Synonym;

/* A word that sieve_related() has added, as words_spell() spells it with its accents. */
typedef struct RelatedWord
{
	Slice spelling;
	int percent; /* of the weight that it would have if it were typed */
} RelatedWord;

#define MAX_RELATED_WORDS 64
#define MAX_RELATED_PERCENT 10000

typedef struct SearchOptions
{
	Slice text; /* in the server's encoding */
	Language *language;
	Syntax syntax;
	bool requires_all;
	bool has_prefix;
	bool allows_typos;
	float field_weights[FIELD_COUNT];
	unsigned without; /* a bit for each Signal */
	List *synonyms;
	List *related;
	word_table_hash *stop_words; /* NULL for the language's */
} SearchOptions;

extern SearchOptions search_options_default(Slice text);

/* Each of these raises an error for an invalid argument. */
extern void search_options_set_language(SearchOptions *options, Slice name);
extern void search_options_set_require(SearchOptions *options, const text *require);
extern void search_options_set_syntax(SearchOptions *options, Slice name);
extern void search_options_set_weights(SearchOptions *options, ArrayType *weights);
extern void search_options_parse_weights(SearchOptions *options, const char *list);
extern void search_options_set_synonyms(SearchOptions *options, Jsonb *synonyms);

/* By Syntax, but for the strict one. */
extern const char *const syntax_names[SYNTAX_STRICT];

/* Whether they are in range, and not all 0. */
extern bool field_weights_are_valid(const float weights[FIELD_COUNT]);

static inline bool
uses_signal(const SearchOptions *options, Signal signal)
{
	return (options->without & 1U << signal) == 0;
}

#endif
