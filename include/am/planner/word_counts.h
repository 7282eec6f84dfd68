/*
 * word_counts.h
 *	  How common a word is in a column, by an index that has counted.
 */
#ifndef SIEVE_AM_PLANNER_WORD_COUNTS_H
#define SIEVE_AM_PLANNER_WORD_COUNTS_H

#include "nodes/pathnodes.h"

#include "am/format.h"

typedef struct WordCounts WordCounts;

/* NULL if the table has no such index on that operand, or the user may not learn what it says. */
extern WordCounts *word_counts_open(PlannerInfo *root, RelOptInfo *table, Node *operand);

/* Of the table's rows. */
extern double word_counts_share(WordCounts *counts, Slice word, bool is_prefix);
extern void word_counts_close(WordCounts *counts);

#endif
