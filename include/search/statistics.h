/*
 * statistics.h
 *	  Stage 3 of a search: finds how many rows have each expansion, and which words are misspelled.
 *
 * A new search asks an index. One that is read back has the answers in its text form.
 */
#ifndef SIEVE_SEARCH_STATISTICS_H
#define SIEVE_SEARCH_STATISTICS_H

#include "search/propose/proposal.h"
#include "search/statistics_source.h"
#include "search/term_table.h"

typedef struct Statistics
{
	CollectionStatistics collection;
	TermTable terms;
	List *corrections; /* of Correction, for the words that an index was asked about */
} Statistics;

/* The source can be NULL. */
extern Statistics statistics_gather(const Proposal *proposal, StatisticsSource *source);
extern Statistics statistics_recall(CollectionStatistics collection, TermTable terms);

#endif
