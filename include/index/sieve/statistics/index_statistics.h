/*
 * index_statistics.h
 *	  Answers a search's questions from an index's segments and pending rows.
 *
 * Rows count until VACUUM and a merge have removed them, whether or not they are visible.
 */
#ifndef SIEVE_INDEX_SIEVE_STATISTICS_INDEX_STATISTICS_H
#define SIEVE_INDEX_SIEVE_STATISTICS_INDEX_STATISTICS_H

#include "am/functions/leaves.h"
#include "search/statistics_source.h"
#include "text/language.h"

extern StatisticsSource *index_statistics_open(const Leaves *leaves, Language *language);
extern void index_statistics_close(StatisticsSource *source);

#endif
