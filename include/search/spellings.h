/*
 * spellings.h
 *	  Other ways to write typed words: as one word, or as several.
 *
 * The expansions that these make are for the same groups as the one that they are given.
 */
#ifndef SIEVE_SEARCH_SPELLINGS_H
#define SIEVE_SEARCH_SPELLINGS_H

#include "search/expansion.h"
#include "search/statistics_source.h"

/* For an EXPANSION_WORD. */
extern void spellings_of_word(Expansions *to, Expansion word);

/* Joins some typed words. */
extern void spellings_of_words(Expansions *to, Expansion like, const TypedWord *first, int count);

/* Whether an EXPANSION_CUTS is worth making at that offset, if some row has it. */
extern bool spellings_allow_cut(const SearchOptions *options, const Expansion *cuts, size_t offset);

/* The word of an EXPANSION_CUTS in two parts, with a space or a joiner between them. */
extern Expansion spelling_at_cut(const Expansion *cuts, size_t offset, char joiner);

#endif
