/*
 * pending_ranks.h
 *	  Ranks a log's rows from the words that the session has of them, instead of from their values.
 */
#ifndef SIEVE_INDEX_SIEVE_PENDING_PENDING_RANKS_H
#define SIEVE_INDEX_SIEVE_PENDING_PENDING_RANKS_H

#include "am/format.h"
#include "index/sieve/strict/bounds.h"

/* As OrderMethods.recall_log, for a search. */
extern KnownDistances pending_ranks(const QueryPlan *plan, const View *view, RunId log);

#endif
