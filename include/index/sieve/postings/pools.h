/*
 * pools.h
 *	  Adds up the postings of the words that start alike, where there are too many to read.
 */
#ifndef SIEVE_INDEX_SIEVE_POSTINGS_POOLS_H
#define SIEVE_INDEX_SIEVE_POSTINGS_POOLS_H

#include "index/sieve/postings/postings.h"

/* A pool's count for more than this many occurrences. No rank is worked out from it. */
#define POOL_COUNTLESS (1 << 24)

/* The sums for one start of words. */
typedef struct PoolSums
{
	Pool pool;
	size_t length; /* of its letters; 0 if there are none */
	uint32 keys;
	bool takes_key;  /* the one in hand */
	uint16 *counts;  /* for each row */
	Spread *spreads; /* the same, or NULL */
	uint64 *used;    /* a bit for each 64 rows that have a count */
} PoolSums;

/* Is called between two keys for each start that deserves a pool. */
typedef void (*PoolSink)(void *state, const PoolSums *sums);

typedef struct Pools
{
	uint32 rows;
	PoolSink sink;
	void *state;
	PoolSums levels[POOL_LETTERS];
} Pools;

/* NULL for a segment that is too small to have any. */
extern Pools *pools_create(const RowSizes *sizes, PoolSink sink, void *state);

/* Takes the keys that have postings, in order, and an empty one at the end. */
extern void pools_start_key(Pools *pools, Slice key);

static inline void
pools_add(Pools *pools, Posting posting)
{
	for (PoolSums *sums = pools->levels; sums < pools->levels + POOL_LETTERS; sums++)
	{
		uint32 before;

		if (!sums->takes_key)
			continue;
		before = sums->counts[posting.row];
		sums->counts[posting.row] = (uint16) Min((uint64) before + posting.count, PG_UINT16_MAX);
		if (sums->spreads != NULL)
			sums->spreads[posting.row] =
				before > 0 ? spread_sum(sums->spreads[posting.row], posting.spread)
						   : posting.spread;
		bitmap_set(sums->used, posting.row / 64);
	}
}

/* It has no positions, and a count of 0 if the row has none of the words. */
static inline Posting
pool_posting(const PoolSums *sums, uint32 row)
{
	return (Posting){row, sums->counts[row] < PG_UINT16_MAX ? sums->counts[row] : POOL_COUNTLESS,
	                 sums->spreads != NULL ? sums->spreads[row] : 0, NULL};
}

/* With no rows if the segment has no pool for just those letters. */
extern Postings pool_find(Segment *segment, Slice letters);

#endif
