/*
 * overlap.c
 *	  Adds up the postings of a query's rarer trigrams, and probes those of the commonest.
 *
 * A row that has to share n trigrams shares n - k of them outside the k commonest. Few rows do, and
 * only they are looked for in those k lists, which hold most of the postings.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/trigram/overlap.h"
#include "kernel/intset.h"

/* Of the trigrams that a row needs, at least so many are not left to probes. */
#define LEAST_TALLIED 2

LikenessQuery
likeness_query(Relation index, const ScanKeyData *key)
{
	return (LikenessQuery){
		strategy_likeness(key->sk_strategy),
		trigrams_of(index, (struct varlena *) DatumGetPointer(key->sk_argument))};
}

/* The first entry from "low" on that has no smaller trigram. */
static uint32
find_entry(Segment *segment, uint32 low, uint32 trigram)
{
	for (uint32 high = trigram_entry_count(segment); low < high;)
	{
		uint32 middle = low + (high - low) / 2;

		if (trigram_of_entry(segment, middle) < trigram)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static int
compare_lengths(const void *first, const void *second)
{
	const PostingsPlace *a = first;
	const PostingsPlace *b = second;

	return (a->length > b->length) - (a->length < b->length);
}

Overlap
overlap_open(const LikenessQuery *query, Segment *segment)
{
	Overlap overlap = {query, segment, .tally = {.words = tally_words(segment->rows)}};
	uint32 entry = 0;

	vector_init(&overlap.lists);
	for (size_t i = 0; i < query->trigrams.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		entry = find_entry(segment, entry, query->trigrams.items[i]);
		if (entry < trigram_entry_count(segment) &&
		    trigram_of_entry(segment, entry) == query->trigrams.items[i])
			*vector_add(&overlap.lists) = trigram_locate(segment, entry);
	}
	qsort(overlap.lists.items, overlap.lists.count, sizeof(PostingsPlace), compare_lengths);
	overlap.tally.planes = palloc(tally_bytes(segment->rows, (uint32) overlap.lists.count));
	overlap.bits = palloc(overlap.tally.words * sizeof(uint64));
	vector_init(&overlap.rows);
	vector_init(&overlap.shared);
	return overlap;
}

static void
tally_lists(Overlap *overlap, size_t lists)
{
	Segment *segment = overlap->segment;

	memset(overlap->bits, 0, overlap->tally.words * sizeof(uint64));
	while (overlap->tally.sets < lists)
	{
		PostingsPlace list = overlap->lists.items[overlap->tally.sets];

		CHECK_FOR_INTERRUPTS();
		segment_require(segment,
		                intset_decode(trigram_postings(segment, list), list.length, segment->rows,
		                              overlap->bits),
		                "a trigram's postings are invalid");
		tally_add(&overlap->tally, overlap->bits);
	}
}

static void
list_candidates(Overlap *overlap, uint32 least, const uint64 *among)
{
	uint32 rows = overlap->segment->rows;

	tally_select(&overlap->tally, least, overlap->bits);
	if (among != NULL)
		bitmap_intersect(overlap->bits, among, rows);
	for (uint32 row = 0; (row = bitmap_next(overlap->bits, row, rows)) < rows; row++)
	{
		*vector_add(&overlap->rows) = row;
		*vector_add(&overlap->shared) = tally_count(&overlap->tally, row);
	}
}

/* Keeps the rows that then have the least. */
static void
probe_list(Overlap *overlap, PostingsPlace list, uint32 least)
{
	Segment *segment = overlap->segment;
	uint32 *rows = overlap->rows.items;
	uint32 *shared = overlap->shared.items;
	size_t kept = 0;

	CHECK_FOR_INTERRUPTS();
	segment_require(segment,
	                intset_probe(trigram_postings(segment, list), list.length, segment->rows, rows,
	                             overlap->rows.count, shared),
	                "a trigram's postings are invalid");
	for (size_t i = 0; i < overlap->rows.count; i++)
	{
		rows[kept] = rows[i];
		shared[kept] = shared[i];
		kept += shared[i] >= least;
	}
	overlap->rows.count = overlap->shared.count = kept;
}

static inline float
share(uint32 shared, size_t all)
{
	return (float) shared / (float) all;
}

void
overlap_find(Overlap *overlap, double least, const uint64 *among)
{
	uint32 lists = (uint32) overlap->lists.count;
	uint32 needed = 1;
	uint32 probed;

	while (needed <= lists && share(needed, overlap->query->trigrams.count) < least)
		needed++;
	overlap->rows.count = overlap->shared.count = 0;
	if (needed > lists)
		return;
	tally_lists(overlap, lists - needed + Min(needed, Max(LEAST_TALLIED, needed / 2)));
	probed = lists - overlap->tally.sets;
	list_candidates(overlap, needed - probed, among);
	for (; probed > 0 && overlap->rows.count > 0; probed--)
		probe_list(overlap, overlap->lists.items[lists - probed], needed - probed + 1);
}

float
overlap_likeness(Overlap *overlap, size_t found)
{
	uint32 shared = overlap->shared.items[found];
	uint32 size = likeness_is_exact(overlap->query)
	                  ? trigram_row_size(overlap->segment, overlap->rows.items[found])
	                  : shared;

	segment_require(overlap->segment, size >= shared, "a row has more trigrams than its size");
	return share(shared, overlap->query->trigrams.count + size - shared);
}
