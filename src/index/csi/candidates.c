/*
 * candidates.c
 *	  Intersects the sets of a probe's keys, rarest first, for as long as that pays.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "index/csi/probe.h"

/* Searching a chunk takes about as long as decoding this many bytes of a set. */
#define SET_BYTES_PER_CHUNK 128

/* Once the true matches are all that is left, further sets remove nothing. */
#define MAX_FRUITLESS_SETS 2

/* A long window has far more keys than are needed to find rare ones. */
#define MAX_KEYS 24

/* The sets of the probe's keys, shortest first. Pairs, being listed last, are looked up first. */
static int
list_sets(const Probe *probe, Span sets[MAX_KEYS])
{
	uint32 buckets[CSI_WINDOW * KEYS_PER_BYTE + 1];
	size_t keys =
		anchors_list_buckets(&probe->reader->header, probe->key, probe->key_length, false, buckets);
	int count = 0;

	for (size_t left = keys; left > 0 && count < MAX_KEYS; left -= Min(left, 1 + keys / MAX_KEYS))
	{
		Span set = reader_set_span(probe->reader, buckets[left - 1]);
		int place = count++;

		for (; place > 0 && sets[place - 1].end - sets[place - 1].start > set.end - set.start;
		     place--)
			sets[place] = sets[place - 1];
		sets[place] = set;
	}
	return count;
}

static uint32
count_chunks(const Reader *reader, const uint64 *bitmap)
{
	return (uint32) pg_popcount((const char *) bitmap, (int) (reader->set_words * sizeof(uint64)));
}

static uint64 *
intersect(Reader *reader, const Span *sets, int count)
{
	size_t bytes = reader->set_words * sizeof(uint64);
	uint64 *result = palloc0(bytes);
	uint64 *other = palloc(bytes);
	uint32 left;

	reader_decode_set(reader, sets[0], result);
	left = count_chunks(reader, result);
	for (int i = 1, fruitless = 0; i < count && left > 1 && fruitless < MAX_FRUITLESS_SETS; i++)
	{
		uint32 before = left;

		if (sets[i].start == sets[i - 1].start)
			continue;
		if (Min(sets[i].end - sets[i].start, bytes / 8) + bytes / 16 >
		    (size_t) left * SET_BYTES_PER_CHUNK)
			break;
		memset(other, 0, bytes);
		reader_decode_set(reader, sets[i], other);
		for (size_t word = 0; word < reader->set_words; word++)
			result[word] &= other[word];
		left = count_chunks(reader, result);
		fruitless = before - left <= before / 32 ? fruitless + 1 : 0;
	}
	pfree(other);
	return result;
}

/* The chunks in which the probe may be a whole word; NULL if it is no word that has a key. */
static uint64 *
find_word(const Probe *probe)
{
	Reader *reader = probe->reader;
	uint64 *bitmap;
	uint32 bucket;

	if (probe->comparison != COMPARE_WORDS || !probe->starts_word || !probe->ends_word ||
	    !anchors_word_bucket(&reader->header, probe->literal, &bucket))
		return NULL;
	bitmap = palloc0(reader->set_words * sizeof(uint64));
	reader_decode_set(reader, reader_set_span(reader, bucket), bitmap);
	for (size_t word = 0; probe->irregular != NULL && word < reader->set_words; word++)
		bitmap[word] |= probe->irregular[word];
	return bitmap;
}

/* NULL for all. */
static uint64 *
find_chunks(const Probe *probe)
{
	Span sets[MAX_KEYS];
	int count = list_sets(probe, sets);
	uint64 *as_word = find_word(probe);
	uint64 *bitmap = count > 0 ? intersect(probe->reader, sets, count) : as_word;

	if (as_word == NULL || count == 0)
		return bitmap;
	for (size_t word = 0; word < probe->reader->set_words; word++)
		bitmap[word] &= as_word[word];
	pfree(as_word);
	return bitmap;
}

void
candidates_find(Probe *probe)
{
	Reader *reader = probe->reader;
	size_t bytes = reader->set_words * sizeof(uint64);
	uint64 *bitmap = reader->set_budget >= bytes ? find_chunks(probe) : NULL;

	probe->candidates = NULL;
	probe->candidate_count = reader->chunks;
	if (bitmap == NULL)
		return;
	reader->set_budget -= bytes;
	for (size_t word = 0; probe->unknown != NULL && word < reader->set_words; word++)
		bitmap[word] |= probe->unknown[word];
	probe->candidates = bitmap;
	probe->candidate_count = count_chunks(reader, bitmap);
}
