/*
 * statistics.h
 *	  Stage 3 of a search: finds how many rows have each expansion, and which words are misspelled.
 *
 * A new search asks an index. One that is read back has the answers in its text form.
 */
#ifndef SIEVE_SEARCH_STATISTICS_H
#define SIEVE_SEARCH_STATISTICS_H

#include "search/expansions.h"
#include "search/statistics_source.h"
#include "search/term_table.h"

typedef struct Statistics
{
	CollectionStatistics collection;
	Expansions expansions; /* those proposed, with splits and joins in place of cuts */
	TermTable terms;       /* their statistics again, as the text form has them */
	List *corrections;     /* of Correction, for the words that an index was asked about */
} Statistics;

/* The source can be NULL. */
extern Statistics statistics_gather(const Proposal *proposal, StatisticsSource *source);
extern Statistics statistics_recall(const Proposal *proposal, CollectionStatistics collection,
                                    const TermTable *known);

#endif
