/*
 * key_writer.h
 *	  Takes a segment's keys in order, each with its postings, and writes all that follows from
 *them.
 */
#ifndef SIEVE_INDEX_SIEVE_BUILD_KEY_WRITER_H
#define SIEVE_INDEX_SIEVE_BUILD_KEY_WRITER_H

#include "index/sieve/postings/pools.h"
#include "index/sieve/vocabulary/vocabulary.h"

typedef struct KeyWriter
{
	PostingsWriter postings;
	VocabularyWriter vocabulary;
	Pools *pools; /* or NULL */
	VECTOR(Pool) written_pools;
	ByteVector key; /* the one in hand */
} KeyWriter;

/* It starts SIEVE_POSTINGS. */
extern void key_writer_init(KeyWriter *keys, Writer *writer, const RowSizes *sizes, size_t memory);

/* This does nothing if the key is the one in hand. */
extern void key_writer_start(KeyWriter *keys, Slice key);

static inline void
key_writer_add(KeyWriter *keys, Posting posting)
{
	if (keys->pools != NULL)
	{
		if (keys->postings.rows == 0)
			pools_start_key(keys->pools, bytes_slice(&keys->key));
		pools_add(keys->pools, posting);
	}
	digest_posting(&keys->vocabulary, posting);
	postings_add(&keys->postings, posting);
}

extern void key_writer_end_postings(KeyWriter *keys);

/* Writes the vocabulary's streams, and the header. */
extern void key_writer_finish(KeyWriter *keys);

#endif
