/*
 * piece_pairs.c
 *	  Sorts the pairs into buckets, one partition of their hashes at a time, and looks a run's up.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "index/sieve/vocabulary/piece_pairs.h"
#include "kernel/hash.h"
#include "kernel/intset.h"

#define PARTITIONS 16

/* A lookup reads the chunks of all the pairs in its bucket. So many have a bucket each. */
#define PAIRS_PER_BUCKET 16
#define FEW_PAIRS 4096

/* Words that follow each other start alike, so most pairs have just been seen. */
#define RECENT_PAIRS 256

typedef struct Pair
{
	uint32 hash;
	uint32 chunk;
} Pair;

struct PairWriter
{
	size_t memory;
	Spool *partitions; /* NULL until there is a pair */
	uint64 count;
	Pair recent[RECENT_PAIRS];
};

static inline uint32
hash_pair(Slice first, Slice second)
{
	uint64 start = 0;

	for (size_t i = 0; i < Min(second.length, RUN_LEAST_START); i++)
		start = start << 8 | (uint8) second.bytes[i];
	return (uint32) XXH3_64bits_withSeed(first.bytes, first.length, start);
}

static inline uint32
share_of_hash(uint32 hash, uint32 shares)
{
	return (uint32) ((uint64) hash * shares >> 32);
}

static inline uint32
chunks_for(uint32 keys)
{
	return (uint32) (((uint64) keys + CHUNK_KEYS - 1) / CHUNK_KEYS);
}

PairWriter *
pair_writer_create(size_t memory)
{
	PairWriter *writer = palloc(sizeof(PairWriter));

	writer->memory = memory;
	writer->partitions = NULL;
	writer->count = 0;
	memset(writer->recent, 0xFF, sizeof(writer->recent));
	return writer;
}

static void
add_pair(PairWriter *writer, Pair pair)
{
	Pair *recent = &writer->recent[pair.hash % RECENT_PAIRS];

	if (recent->hash == pair.hash && recent->chunk == pair.chunk)
		return;
	*recent = pair;
	if (writer->partitions == NULL)
		writer->partitions = spool_create(PARTITIONS, writer->memory);
	spool_append(writer->partitions, (int) share_of_hash(pair.hash, PARTITIONS), &pair,
	             sizeof(pair));
	writer->count++;
}

void
pairs_add(PairWriter *writer, Slice key, uint32 number)
{
	WordKey word = key_parse(key);
	char digits[2][MAX_NUMBER_BYTES];
	PieceReader reader;
	Slice before = {0};

	if (word.is_piece || !key_may_have_pieces(word))
		return;
	piece_reader_start(&reader, word);
	for (size_t i = 0; piece_reader_next(&reader); i++)
	{
		Slice piece = piece_unpadded(reader.piece, digits[i % 2]);

		if (i > 0)
			add_pair(writer, (Pair){hash_pair(before, piece), number / CHUNK_KEYS});
		before = piece;
	}
}

/* A counting sort. It leaves where each of the partition's buckets ends. */
static uint32 *
sort_partition(Spool *spool, int partition, uint32 buckets, uint32 *ends)
{
	uint32 own = buckets / PARTITIONS;
	uint32 *chunks = palloc_extended(spool_length(spool, partition) / 2, MCXT_ALLOC_HUGE);
	Slice block;

	memset(ends, 0, (own + 1) * sizeof(uint32));
	for (int pass = 0; pass < 2; pass++)
	{
		for (size_t i = 0; (block = spool_block(spool, partition, i)).length > 0; i++)
			for (const Pair *pair = (const Pair *) block.bytes;
			     pair < (const Pair *) (block.bytes + block.length); pair++)
			{
				uint32 bucket = share_of_hash(pair->hash, buckets) - partition * own;

				if (pass == 0)
					ends[bucket + 1]++;
				else
					chunks[ends[bucket]++] = pair->chunk;
			}
		for (uint32 bucket = 1; pass == 0 && bucket < own; bucket++)
			ends[bucket] += ends[bucket - 1];
		CHECK_FOR_INTERRUPTS();
	}
	return chunks;
}

static uint32
drop_repeats(uint32 *chunks, uint32 count)
{
	uint32 kept = 0;

	for (uint32 i = 0; i < count; i++)
		if (kept == 0 || chunks[kept - 1] != chunks[i])
			chunks[kept++] = chunks[i];
	return kept;
}

static void
add_offset(Uint32Vector *offsets, uint64 offset)
{
	if (offset > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many distinct words to be indexed"));
	*vector_add(offsets) = (uint32) offset;
}

uint32
pairs_finish(PairWriter *writer, uint32 keys, Spool *spool, int list)
{
	uint32 own =
		(uint32) ((writer->count / PAIRS_PER_BUCKET + Min(writer->count, FEW_PAIRS)) / PARTITIONS) +
		1;
	Uint32Vector offsets;
	uint8 *encoded;
	uint32 *ends;

	if (writer->partitions == NULL)
		return 0;
	vector_init(&offsets);
	encoded = palloc0(intset_max_bytes(chunks_for(keys)));
	ends = palloc((own + 1) * sizeof(uint32));
	for (int partition = 0; partition < PARTITIONS; partition++)
	{
		uint32 *chunks = sort_partition(writer->partitions, partition, own * PARTITIONS, ends);

		for (uint32 bucket = 0, start = 0; bucket < own; start = ends[bucket++])
		{
			add_offset(&offsets, spool_length(spool, list));
			spool_append(spool, list, encoded,
			             intset_encode(chunks + start,
			                           drop_repeats(chunks + start, ends[bucket] - start),
			                           chunks_for(keys), encoded));
		}
		pfree(chunks);
	}
	add_offset(&offsets, spool_length(spool, list));
	spool_append(spool, list, offsets.items, offsets.count * sizeof(uint32));
	spool_free(writer->partitions);
	return own * PARTITIONS;
}

static Slice
read_bucket(Segment *segment, uint32 buckets, uint32 hash)
{
	Stream *stream = &segment->streams[SIEVE_INFIXES];
	uint32 range[2];

	stream_read(stream,
	            stream->length -
	                ((uint64) buckets + 1 - share_of_hash(hash, buckets)) * sizeof(uint32),
	            sizeof(range), range);
	return stream_slice(stream, range[0], range[1] - range[0]);
}

/* Keeps the chunks that are in the set. */
static bool
narrow_chunks(Uint32Vector *chunks, Slice set, uint32 limit)
{
	uint32 *hits = palloc0(chunks->count * sizeof(uint32));
	bool is_valid = intset_probe((const uint8 *) set.bytes, set.length, limit, chunks->items,
	                             chunks->count, hits);
	size_t kept = 0;

	for (size_t i = 0; i < chunks->count; i++)
		if (hits[i] > 0)
			chunks->items[kept++] = chunks->items[i];
	chunks->count = kept;
	pfree(hits);
	return is_valid;
}

void
pairs_find(Segment *segment, const SieveHeader *header, const PieceRun *run, Uint32Vector *chunks)
{
	uint32 limit = chunks_for(header->words + header->pieces);

	chunks->count = 0;
	for (int i = 0;
	     header->pair_buckets > 0 && i < run->whole_pairs && (i == 0 || chunks->count > 0); i++)
	{
		Slice set = read_bucket(segment, header->pair_buckets,
		                        hash_pair(run->pieces[i], run->pieces[i + 1]));
		int64 count;

		if (i > 0)
			count = narrow_chunks(chunks, set, limit) ? (int64) chunks->count : -1;
		else
			count = intset_list((const uint8 *) set.bytes, set.length, limit,
			                    vector_reserve(chunks, Min(limit, set.length * BITS_PER_BYTE) + 1));
		segment_require(segment, count >= 0, "the pairs of pieces are invalid");
		chunks->count = count;
	}
}
