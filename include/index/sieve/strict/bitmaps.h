/*
 * bitmaps.h
 *	  Finds a query's rows in a whole segment at once, as a bit for each.
 */
#ifndef SIEVE_INDEX_SIEVE_STRICT_BITMAPS_H
#define SIEVE_INDEX_SIEVE_STRICT_BITMAPS_H

#include "index/sieve/strict/bounds.h"
#include "index/sieve/vocabulary/vocabulary.h"

/*
 * Keeps the bits of the rows that surely match. Returns those of the rows that match if their
 * positions agree, or NULL if there are none.
 */
extern uint64 *bitmaps_select(const QueryPlan *plan, Vocabulary *vocabulary, uint64 *rows);

#endif
