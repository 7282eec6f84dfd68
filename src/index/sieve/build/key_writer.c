/*
 * key_writer.c
 *	  Writes each key's postings and the pools between them, and then the vocabulary.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/build/key_writer.h"

static void
write_pool(void *state, const PoolSums *sums)
{
	KeyWriter *keys = state;
	Pool *pool = vector_add(&keys->written_pools);
	Postings written;

	CHECK_FOR_INTERRUPTS();
	keys->postings.is_pool = true;
	for (uint32 row = 0; row < keys->pools->rows; row++)
		if (sums->counts[row] > 0)
			postings_add(&keys->postings, pool_posting(sums, row));
	written = postings_end_key(&keys->postings);
	keys->postings.is_pool = false;
	*pool = sums->pool;
	pool->rows = written.rows;
	pool->offset = written.offset;
}

void
key_writer_init(KeyWriter *keys, Writer *writer, const RowSizes *sizes, size_t memory)
{
	postings_writer_init(&keys->postings, writer, sizes);
	vocabulary_writer_init(&keys->vocabulary, memory);
	keys->pools = pools_create(sizes, write_pool, keys);
	vector_init(&keys->written_pools);
	vector_init(&keys->key);
	writer_start_stream(writer, SIEVE_POSTINGS);
}

void
key_writer_start(KeyWriter *keys, Slice key)
{
	if (slice_equals(key, bytes_slice(&keys->key)))
		return;
	vocabulary_add(&keys->vocabulary, bytes_slice(&keys->key), postings_end_key(&keys->postings));
	keys->key.count = 0;
	bytes_append(&keys->key, key.bytes, key.length);
}

void
key_writer_end_postings(KeyWriter *keys)
{
	key_writer_start(keys, LITERAL(""));
	if (keys->pools != NULL)
		pools_start_key(keys->pools, LITERAL(""));
	vocabulary_finish(&keys->vocabulary);
}

void
key_writer_finish(KeyWriter *keys)
{
	VocabularyWriter *vocabulary = &keys->vocabulary;
	Writer *writer = keys->postings.writer;

	spool_write_stream(vocabulary->spool, SIEVE_INFIXES, writer, SIEVE_INFIXES);
	spool_write_stream(vocabulary->spool, SIEVE_TREE, writer, SIEVE_TREE);
	spool_free(vocabulary->spool);
	vocabulary->header.totals = keys->postings.sizes->totals;
	writer_start_stream(writer, SIEVE_HEADER);
	writer_append(writer, &vocabulary->header, sizeof(SieveHeader));
	writer_append(writer, keys->written_pools.items, keys->written_pools.count * sizeof(Pool));
}
