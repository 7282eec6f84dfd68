/*
 * splits.h
 *	  Decides which splits of a typed word are worth searching for.
 */
#ifndef SIEVE_SEARCH_SPLITS_H
#define SIEVE_SEARCH_SPLITS_H

#include "search/statistics_source.h"

/* A phrase is tried on this many rows of its rarest word. */
#define SAMPLED_ROWS 256

typedef struct Split
{
	List *terms;
	double rows_of_rarest_part;
	double rows_of_word; /* 0 if that is misspelled */
	Question *phrase;    /* NULL if it was not worth asking */
} Split;

extern void split_ask(Split *split, const StatisticsSource *source, List **batch);

/* Once the batch is answered: the rows that have it, or 0 if it is not worth its time. */
extern double split_rows(const Split *split, const StatisticsSource *source);

#endif
