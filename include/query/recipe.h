/*
 * recipe.h
 *	  All that a search is made from: the typed text, the options, and the figures of an index.
 *
 * Written out, it is the search's text form:
 *
 *	  {search language=english rows=1400 lengths=8,1,150 how:stop pasword:12~1 =wi-fi:3} typed text
 *
 * The settings come first, then synonyms such as "nyc>new-york", and then the figures. Those give
 * the rows that have a word in any form, and the edits that it is allowed; or with '=' the rows
 * that have an exact word or phrase; or with '*' those that have a beginning. A missing one is 0.
 */
#ifndef SIEVE_QUERY_RECIPE_H
#define SIEVE_QUERY_RECIPE_H

#include "query/builder.h"
#include "text/language.h"
#include "text/word_table.h"

/* What a rank is made of, beyond BM25. "without=nearness,title" shows what each is worth. */
typedef enum Signal
{
	SIGNAL_NEARNESS,
	SIGNAL_TITLE,
	SIGNAL_BEGINNINGS,
	SIGNAL_CHARACTERS,
	SIGNAL_COUNT
} Signal;

#define MAX_FIELD_WEIGHT 1000

typedef struct Figure
{
	double rows;
	int edits;
	bool is_stop_word;
} Figure;

/* Words are spelled as by words_spell(). */
typedef struct Synonym
{
	Slice typed;
	Slice other;
	bool is_used;
} Synonym;

/* A bit for each offset in a word. */
typedef struct Cuts
{
	uint64 words;  /* what comes before it is a word */
	uint64 joined; /* some word starts with that and a dot or an underscore */
} Cuts;

/* What an index can tell of the rows that have something. */
typedef struct Statistics
{
	/* A word, with its reach, or all that starts with it. */
	double (*count_word)(struct Statistics *statistics, Slice word, uint8 reach, bool is_prefix);

	/* The commonest other word within some edits, if it is in that many rows; otherwise 0. If
	 * either is more than one, it also has to start with the same byte. */
	double (*count_near)(struct Statistics *statistics, Slice word, int edits, double at_least);

	/*
	 * A List of ParsedTerm, next to each other. It is estimated from so many rows of the rarest, in
	 * each part of the index or shared out among them.
	 */
	double (*count_phrase)(struct Statistics *statistics, List *terms, uint32 sample,
	                       bool is_shared_out);
	Cuts (*find_cuts)(struct Statistics *statistics, Slice word);

	/* What is not in these counts can be in other rows of the index. */
	bool is_sample;
} Statistics;

typedef struct Recipe
{
	Slice text; /* in the server's encoding */
	Language *language;
	bool requires_all;
	bool has_prefix;
	float field_weights[FIELD_COUNT];
	unsigned without; /* a bit for each Signal */
	List *synonyms;

	double rows; /* 0 if there are no statistics */
	float mean_lengths[FIELD_COUNT];
	word_table_hash *figure_numbers;
	VECTOR(Figure) figures;
	List *figure_keys;

	/* Set only while the search is first made, when figures are worked out instead of read. */
	bool is_new;
	bool allows_typos;
	Statistics *statistics;
} Recipe;

/* With the defaults. */
extern void recipe_init(Recipe *recipe, Slice text);

/* False unless the source, in the server's encoding, is a whole recipe. */
extern bool recipe_parse(Slice source, Recipe *recipe);

/* In UTF-8. Only the synonyms and figures that were used are written. */
extern Slice recipe_print(const Recipe *recipe, Slice utf8_text);

/* NULL if there is no such figure. It lasts until another is set. */
extern const Figure *recipe_figure(const Recipe *recipe, Slice key);
extern Figure recipe_set_figure(Recipe *recipe, Slice key, Figure figure);

/* Whether they are in range, and not all 0. */
extern bool field_weights_are_valid(const float weights[FIELD_COUNT]);

/* A List of ParsedTerm, with hyphens where there were spaces. It reads back as the same. */
extern void words_spell(List *terms, StringInfo out);

/* The words of UTF-8 text. */
extern List *words_read(Slice text);

#endif
