/*
 * segment_merge.c
 *	  Merges segments without reading their text, by copying the postings of whichever key is
 *	  lowest.
 */
#include "postgres.h"

#include "lib/binaryheap.h"
#include "miscadmin.h"

#include "compat.h"
#include "index/sieve/build/segment_merge.h"

/* With more, each drops its pins after use. */
#define FEW_SEGMENTS 16

typedef struct Merge
{
	KeyWriter *keys;
	SkipVector skips;
	Uint32Vector positions;
	PostingBlock block;
} Merge;

static inline Slice
key_of(const MergeSource *source)
{
	return bytes_slice(&source->vocabulary->cursor.key);
}

static int
compare_sources(Datum first, Datum second, void *unused UNUSED)
{
	const MergeSource *a = (const MergeSource *) DatumGetPointer(first);
	const MergeSource *b = (const MergeSource *) DatumGetPointer(second);
	int order = slice_compare(key_of(b), key_of(a));

	return order != 0 ? order : (b->first_row > a->first_row) - (b->first_row < a->first_row);
}

static void
copy_postings(Merge *merge, const MergeSource *source)
{
	Segment *segment = source->vocabulary->segment;
	PostingBlock *block = &merge->block;

	postings_read_skips(segment, source->vocabulary->cursor.postings, PG_UINT32_MAX, &merge->skips);
	for (size_t skip = 0; skip < merge->skips.count; skip++)
	{
		CHECK_FOR_INTERRUPTS();
		block_open(block, segment, &merge->skips.items[skip]);
		for (int i = 0; i < block->size; i++)
		{
			uint32 row = block->rows[i];

			if (source->renumbering.live_rows == segment->rows)
				row += source->first_row;
			else if (!renumber(&source->renumbering, &row))
				continue;
			block_read_positions(block, i, PG_UINT32_MAX, &merge->positions);
			key_writer_add(merge->keys, (Posting){row, block->counts[i], (Spread) block->spreads[i],
			                                      merge->positions.items});
		}
	}
}

static bool
next_key(const MergeSource *source, bool keeps_pins)
{
	bool found = radix_cursor_next(&source->vocabulary->cursor);

	if (!found || !keeps_pins)
		segment_release(source->vocabulary->segment);
	return found;
}

void
segments_merge(List *sources, KeyWriter *keys)
{
	binaryheap *heap = binaryheap_allocate(list_length(sources), compare_sources, NULL);
	bool keeps_pins = list_length(sources) <= FEW_SEGMENTS;
	Merge merge = {.keys = keys};
	ListCell *cell;

	vector_init(&merge.skips);
	vector_init(&merge.positions);
	foreach (cell, sources)
	{
		Vocabulary *own = ((MergeSource *) lfirst(cell))->vocabulary;

		radix_cursor_start(&own->cursor, &own->root, (Slice){"", 0});
		own->cursor.has_pieces = true;
		if (next_key(lfirst(cell), keeps_pins))
			binaryheap_add(heap, PointerGetDatum(lfirst(cell)));
	}
	while (!binaryheap_empty(heap))
	{
		const MergeSource *source = (const MergeSource *) DatumGetPointer(binaryheap_first(heap));
		int order = slice_compare(key_of(source), bytes_slice(&keys->key));

		segment_require(source->vocabulary->segment, order >= 0 && key_of(source).length > 0,
		                "the words are out of order");
		key_writer_start(keys, key_of(source));
		copy_postings(&merge, source);
		if (next_key(source, keeps_pins))
			binaryheap_replace_first(heap, PointerGetDatum(source));
		else
			binaryheap_remove_first(heap);
	}
}
