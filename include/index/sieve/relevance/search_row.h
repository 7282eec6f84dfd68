/*
 * search_row.h
 *	  Shows a row to the evaluator through the postings that a search has found for it.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_SEARCH_ROW_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_SEARCH_ROW_H

#include "index/sieve/relevance/search_lists.h"

typedef struct RowPosting
{
	Source source;
	uint32 index;
	uint32 next; /* private */
} RowPosting;

typedef VECTOR(RowPosting) RowPostingVector;

typedef struct SearchRow SearchRow;

extern SearchRow *search_row_create(SearchLists *lists);

/* Takes all that the row has in the lists. 0 if it does not match. */
extern float search_row_rank(SearchRow *row, uint32 number, RowPosting *postings, uint32 count);

#endif
