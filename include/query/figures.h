/*
 * figures.h
 *	  What a search knows of its words. A new one asks the index, and keeps the answers in its
 *	  recipe; one that is read back finds them there.
 */
#ifndef SIEVE_QUERY_FIGURES_H
#define SIEVE_QUERY_FIGURES_H

#include "query/recipe.h"

extern bool figure_is_stop_word(Recipe *recipe, Slice word);

/* Of a typed word with its reach. If it gets edits, the rows are those of the likely word. */
extern Figure figure_of_word(Recipe *recipe, const ParsedTerm *term, bool is_prefix,
                             bool may_be_typo);

/* The next three take a List of ParsedTerm. With no statistics, everything is in one row. */
extern double figure_of_exact(Recipe *recipe, List *terms);

/* The same for a typed word cut into parts, but 0 if that is too unlikely to be worth its time. */
extern double figure_of_split(Recipe *recipe, List *terms, double rows_whole);
extern double figure_of_beginning(Recipe *recipe, const ParsedTerm *beginning);

/* Where a word is worth cutting in two. Elsewhere the figures would be 0. */
extern Cuts figure_cuts(Recipe *recipe, Slice word, double rows);

/* BM25's weight of something that is in so many rows. */
extern float figure_rarity(const Recipe *recipe, double rows);

extern bool word_has_digit(Slice word);

#endif
