/*
 * pools.c
 *	  Keeps a count for each row while the keys of one start go by, and finds a start's pool.
 */
#include "postgres.h"

#include "index/sieve/postings/pools.h"
#include "text/joiners.h"
#include "text/word_key.h"

/* Fewer keys are read one by one in a few milliseconds. */
#define MIN_POOLED_KEYS 24576
#define MIN_SEGMENT_WORDS (1 << 20)

Pools *
pools_create(const RowSizes *sizes, PoolSink sink, void *state)
{
	size_t rows = TYPEALIGN(64, sizes->rows);
	uint64 words = 0;
	Pools *pools;

	for (int field = 0; field < FIELD_COUNT; field++)
		words += sizes->totals.words[field];
	if (words < MIN_SEGMENT_WORDS)
		return NULL;
	pools = palloc(sizeof(Pools));
	*pools = (Pools){sizes->rows, sink, .state = state};
	for (PoolSums *sums = pools->levels; sums < pools->levels + POOL_LETTERS; sums++)
	{
		sums->counts = palloc0(rows * sizeof(uint16));
		sums->spreads = row_sizes_have_spreads(sizes) ? palloc0(rows * sizeof(Spread)) : NULL;
		sums->used = palloc0(bitmap_bytes(rows / 64));
	}
	return pools;
}

static void
end_start(const Pools *pools, PoolSums *sums)
{
	uint32 groups = (pools->rows + 63) / 64;

	if (sums->keys >= MIN_POOLED_KEYS)
		pools->sink(pools->state, sums);
	for (uint32 i = 0; sums->keys > 0 && (i = bitmap_next(sums->used, i, groups)) < groups; i++)
	{
		memset(sums->counts + (size_t) i * 64, 0, 64 * sizeof(uint16));
		bitmap_clear(sums->used, i);
	}
	sums->keys = sums->length = 0;
}

static Pool
pool_named(Slice letters)
{
	Pool pool = {0};

	memcpy(pool.letters, letters.bytes, letters.length);
	return pool;
}

/* A word that is no more than its start is the typed word itself, which counts otherwise. */
void
pools_start_key(Pools *pools, Slice key)
{
	const char *end = key.bytes + key.length;
	const char *at = key.bytes;

	for (PoolSums *sums = pools->levels; sums < pools->levels + POOL_LETTERS; sums++)
	{
		Slice start = {key.bytes, 0};

		if (at < end && !is_key_mark(*at))
		{
			utf8_next(&at, end);
			start.length = Min((size_t) (at - key.bytes), sizeof(sums->pool.letters));
		}
		if (!slice_equals(start, (Slice){sums->pool.letters, sums->length}))
		{
			end_start(pools, sums);
			sums->pool = pool_named(start);
			sums->length = start.length;
		}
		sums->takes_key =
			start.length > 0 && at < end && !is_key_mark(*at) && is_all_letters(start);
		sums->keys += sums->takes_key;
	}
}

Postings
pool_find(Segment *segment, Slice letters)
{
	Stream *stream = &segment->streams[SIEVE_HEADER];
	Pool pool;

	for (uint64 at = sizeof(SieveHeader);
	     letters.length <= sizeof(pool.letters) && at < stream->length; at += sizeof(Pool))
	{
		stream_read(stream, at, sizeof(Pool), &pool);
		if (memcmp(pool.letters, pool_named(letters).letters, sizeof(pool.letters)) == 0)
			return (Postings){pool.rows, pool.offset};
	}
	return (Postings){0};
}
