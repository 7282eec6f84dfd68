/*
 * statistics.h
 *	  Counts the rows that have words, in an index's segments and pending rows.
 *
 * Rows count until VACUUM and a merge have removed them, whether or not they are visible. Of
 * many partitions only a sample is read.
 */
#ifndef SIEVE_INDEX_SIEVE_STATISTICS_H
#define SIEVE_INDEX_SIEVE_STATISTICS_H

#include "am/functions/index_function.h"
#include "query/recipe.h"

/* Sets the recipe's statistics, rows and lengths, unless the index has no words to count. */
extern Statistics *statistics_open(IndexArgument *argument, Recipe *recipe);
extern void statistics_close(Statistics *statistics);

#endif
