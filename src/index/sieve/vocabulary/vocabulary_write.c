/*
 * vocabulary_write.c
 *	  Writes the tree, the signatures and the pairs from the sorted keys.
 */
#include "postgres.h"

#include "index/sieve/vocabulary/vocabulary.h"
#include "kernel/hash.h"

void
vocabulary_writer_init(VocabularyWriter *writer, size_t memory)
{
	*writer = (VocabularyWriter){.spool = spool_create(SIEVE_TREE + 1, memory),
	                             .pairs = pair_writer_create(memory / 2)};
	writer->tree = radix_writer_create(writer->spool, SIEVE_TREE);
	infix_writer_init(&writer->infixes, writer->spool, SIEVE_INFIXES);
}

void
vocabulary_add(VocabularyWriter *writer, Slice key, Postings postings)
{
	if (postings.rows == 0)
		return;
	infixes_add(&writer->infixes, key, radix_add(writer->tree, key, postings));
	pairs_add(writer->pairs, key, writer->header.words + writer->header.pieces);
	if (key_is_piece(key))
		writer->header.pieces++;
	else
	{
		writer->header.words++;
		writer->header.postings += postings.rows;
	}
}

void
vocabulary_finish(VocabularyWriter *writer)
{
	XXH3_state_t digest = {0};
	Slice block;

	infixes_finish(&writer->infixes);
	writer->header.pair_buckets = pairs_finish(
		writer->pairs, writer->header.words + writer->header.pieces, writer->spool, SIEVE_INFIXES);
	writer->header.root = radix_finish(writer->tree);
	XXH3_64bits_reset_withSeed(&digest, writer->header.digest);
	for (size_t i = 0; (block = spool_block(writer->spool, SIEVE_TREE, i)).length > 0; i++)
		XXH3_64bits_update(&digest, block.bytes, block.length);
	writer->header.digest = XXH3_64bits_digest(&digest);
}
