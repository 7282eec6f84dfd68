/*
 * corrections.h
 *	  Decides which typed words are misspelled, from how common they and their near words are.
 */
#ifndef SIEVE_SEARCH_CORRECTIONS_H
#define SIEVE_SEARCH_CORRECTIONS_H

#include "search/statistics_source.h"

typedef struct Correction
{
	Expansion *word; /* an EXPANSION_WORD that has been counted */
	Language *language;
	bool is_hidden; /* only its stem is found, which a mistake in its ending can do */
	Question *near; /* the last that was asked */
	List *counts;   /* a Question for each of its words */
	Slice likely;   /* the commonest of them, if the word is misspelled */
} Correction;

/* With no statistics, any word may be right. */
extern int correction_edits_if_unknown(const Expansion *word);

/*
 * Takes a word and its count, and adds the first question about it to a batch. NULL if it needs
 * none, since it is too short or common, or has a digit.
 */
extern Correction *correction_begin(Expansion *word, const Question *count, Language *language,
                                    const StatisticsSource *source, List **batch);

/* Takes a List of those, once that batch is answered, and sets their words' statistics. */
extern void corrections_finish(List *corrections, StatisticsSource *source);

#endif
