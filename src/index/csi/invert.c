/*
 * invert.c
 *	  Turns the keys of each chunk into the chunks of each bucket.
 *
 * Postings are dealt into partitions by their bucket's high bits, in a spool. Each partition is
 * then small enough for a counting sort in cache, which keeps its chunks in order.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "index/csi/anchors.h"
#include "index/csi/csi.h"
#include "index/csi/reader.h"
#include "kernel/intset.h"
#include "store/spool.h"

/* A posting is its bucket's low bits, below the step from its partition's previous chunk. */
typedef uint16 Posting;

#define LOW_BITS CSI_MIN_BUCKET_BITS
#define LOW_BUCKETS (1U << LOW_BITS)
#define FILLER_STEP (PG_UINT16_MAX >> LOW_BITS) /* a step that only leads on to a longer one */

/*
 * Postings wait here, in cache, so that the spool's far-flung blocks are written a line at a time.
 */
#define BUFFERED_POSTINGS 60

typedef struct PostingBuffer
{
	uint32 chunk;
	uint32 count;
	Posting postings[BUFFERED_POSTINGS];
} PostingBuffer;

typedef struct Inverter
{
	const CsiHeader *header;
	uint32 chunks;
	Spool *partitions;
	PostingBuffer *buffers;
	Uint32Vector by_trait[TRAIT_COUNT];

	/* For one chunk. */
	ChunkKeys *keys;
	Uint32Vector buckets;
	uint8 *seen; /* by bucket: a mark of the last chunk that had it */

	/* For one partition. */
	VECTOR(Posting) postings;
	Uint32Vector sorted;
	uint8 *encoded;
	PostingSink sink;
	void *sink_state;
} Inverter;

static void
list_buckets(Inverter *inverter, Stream *text, uint32 chunk, KeyKind kind)
{
	Uint32Vector *buckets = &inverter->buckets;
	ChunkKeys *keys = inverter->keys;

	anchors_fold_chunk(text, chunk, kind, keys);
	vector_reserve(buckets, buckets->count + keys->length * KEYS_PER_BYTE + 1);
	buckets->count += anchors_list_buckets(inverter->header, keys->bytes, keys->length, true,
	                                       buckets->items + buckets->count);
}

static void
drop_repeats(Inverter *inverter, uint32 chunk)
{
	uint32 *buckets = inverter->buckets.items;
	uint8 *seen = inverter->seen;
	uint8 mark = (uint8) (chunk % 255 + 1);
	size_t count = inverter->buckets.count;
	size_t kept = 0;

	if (mark == 1)
		memset(seen, 0, (size_t) 1 << inverter->header->bucket_bits);
	for (size_t base = 0; base < count; base += 64)
	{
		uint64 fresh = 0;

		for (size_t i = Min(64, count - base); i-- > 0;)
		{
			uint8 *last = &seen[buckets[base + i]];

			fresh = fresh * 2 + (*last != mark);
			*last = mark;
		}
		for (; fresh != 0; fresh &= fresh - 1)
			buckets[kept++] = buckets[base + pg_rightmost_one_pos64(fresh)];
	}
	inverter->buckets.count = kept;
}

static inline void
put_posting(Spool *partitions, PostingBuffer *buffer, uint32 partition, uint32 posting)
{
	buffer->postings[buffer->count++] = (Posting) posting;
	if (unlikely(buffer->count == BUFFERED_POSTINGS))
	{
		spool_append(partitions, (int) partition, buffer->postings, sizeof(buffer->postings));
		buffer->count = 0;
	}
}

static void
deal_buckets(Inverter *inverter, uint32 chunk)
{
	const uint32 *buckets = inverter->buckets.items;
	Spool *partitions = inverter->partitions;
	PostingBuffer *buffers = inverter->buffers;

	for (size_t i = 0, count = inverter->buckets.count; i < count; i++)
	{
		uint32 bucket = buckets[i];
		PostingBuffer *buffer = &buffers[bucket >> LOW_BITS];
		uint32 step = chunk - buffer->chunk;

		buffer->chunk = chunk;
		for (; unlikely(step >= FILLER_STEP); step -= FILLER_STEP)
			put_posting(partitions, buffer, bucket >> LOW_BITS, FILLER_STEP << LOW_BITS);
		put_posting(partitions, buffer, bucket >> LOW_BITS,
		            step << LOW_BITS | bucket % LOW_BUCKETS);
	}
}

static void
deal_chunk(Inverter *inverter, Stream *text, uint32 chunk)
{
	unsigned traits;

	inverter->buckets.count = 0;
	list_buckets(inverter, text, chunk, KEY_ALL);
	traits = inverter->keys->traits;
	vector_reserve(&inverter->buckets, inverter->buckets.count + CHUNK_BYTES);
	inverter->buckets.count += anchors_list_words(
		inverter->header, text, chunk, inverter->buckets.items + inverter->buckets.count);
	if (traits & TRAIT_BIT(TRAIT_UNSPACED))
		list_buckets(inverter, text, chunk, KEY_UNSPACED);
	for (int trait = 0; trait < TRAIT_COUNT; trait++)
		if (traits & TRAIT_BIT(trait))
			*vector_add(&inverter->by_trait[trait]) = chunk;
	drop_repeats(inverter, chunk);
	deal_buckets(inverter, chunk);
}

static void
emit_set(Inverter *inverter, const uint32 *chunks, uint32 count)
{
	size_t length = intset_encode(chunks, count, inverter->chunks, inverter->encoded);

	inverter->sink(inverter->sink_state, (Slice){(const char *) inverter->encoded, length});
}

static void
load_partition(Inverter *inverter, int partition)
{
	const PostingBuffer *buffer = &inverter->buffers[partition];
	size_t count = 0;
	Slice block;

	spool_append(inverter->partitions, partition, buffer->postings,
	             buffer->count * sizeof(Posting));
	for (size_t i = 0; (block = spool_block(inverter->partitions, partition, i)).length > 0; i++)
	{
		vector_reserve(&inverter->postings, count + block.length / sizeof(Posting));
		memcpy(inverter->postings.items + count, block.bytes, block.length);
		count += block.length / sizeof(Posting);
	}
	inverter->postings.count = count;
}

static void
emit_partition(Inverter *inverter)
{
	const Posting *postings = inverter->postings.items;
	size_t count = inverter->postings.count;
	uint32 next[LOW_BUCKETS + 1] = {0};
	uint32 *sorted = vector_reserve(&inverter->sorted, count);
	uint32 chunk = 0;

	for (size_t i = 0; i < count; i++)
		if (likely(postings[i] >> LOW_BITS != FILLER_STEP))
			next[postings[i] % LOW_BUCKETS + 1]++;
	for (uint32 low = 1; low < LOW_BUCKETS; low++)
		next[low] += next[low - 1];
	for (size_t i = 0; i < count; i++)
	{
		chunk += postings[i] >> LOW_BITS;
		if (likely(postings[i] >> LOW_BITS != FILLER_STEP))
			sorted[next[postings[i] % LOW_BUCKETS]++] = chunk;
	}
	for (uint32 low = 0, start = 0; low < LOW_BUCKETS; start = next[low++])
		emit_set(inverter, sorted + start, next[low] - start);
}

void
csi_invert(Stream *text, const CsiHeader *header, size_t memory, PostingSink sink, void *state)
{
	int partitions = 1 << (header->bucket_bits - LOW_BITS);
	Inverter inverter = {.header = header,
	                     .chunks = chunks_for(text->length),
	                     .partitions = spool_create(partitions, memory / 2),
	                     .buffers = palloc0(partitions * sizeof(PostingBuffer)),
	                     .keys = palloc(sizeof(ChunkKeys)),
	                     .seen = palloc((size_t) 1 << header->bucket_bits),
	                     .sink = sink,
	                     .sink_state = state};

	inverter.encoded = palloc(intset_max_bytes(inverter.chunks));
	vector_init(&inverter.buckets);
	vector_init(&inverter.postings);
	vector_init(&inverter.sorted);
	for (int trait = 0; trait < TRAIT_COUNT; trait++)
		vector_init(&inverter.by_trait[trait]);

	for (uint32 chunk = 0; chunk < inverter.chunks; chunk++)
		deal_chunk(&inverter, text, chunk);
	for (int partition = 0; partition < partitions; partition++)
	{
		load_partition(&inverter, partition);
		emit_partition(&inverter);
	}
	for (int trait = 0; trait < TRAIT_COUNT; trait++)
		emit_set(&inverter, inverter.by_trait[trait].items,
		         (uint32) inverter.by_trait[trait].count);
	spool_free(inverter.partitions);
}
