/*
 * infixes.c
 *	  Finds a literal inside a segment's words.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/vocabulary.h"
#include "kernel/suffixes.h"

typedef struct SlabSearch
{
	Segment *segment;
	Slab slab;
	Slice literal;
} SlabSearch;

/* The offset of a suffix in the spellings. */
static uint32
suffix_at(const SlabSearch *search, uint32 number)
{
	int width = bit_width(search->slab.length);
	uint64 bit = (uint64) number * width;
	Slice bytes = stream_slice(&search->segment->streams[SIEVE_SUFFIXES],
	                           search->slab.suffixes_offset + bit / 8, (bit % 8 + width + 7) / 8);
	uint32 offset = bits_unpack(bytes.bytes, bit % 8, width);

	segment_require(search->segment, offset < search->slab.length,
	                "a suffix lies outside its slab");
	return search->slab.start + offset;
}

static int
compare_suffix(void *state, uint32 number)
{
	const SlabSearch *search = state;
	uint32 offset = suffix_at(search, number);
	size_t length =
		Min(search->literal.length, search->slab.length - (offset - search->slab.start));

	return slice_compare(stream_slice(&search->segment->streams[SIEVE_SPELLINGS], offset, length),
	                     search->literal);
}

static void
search_slab(SlabSearch *search, Uint32Vector *offsets)
{
	uint32 first;
	uint32 end;

	suffixes_search(search->slab.suffix_count, compare_suffix, search, &first, &end);
	for (uint32 i = first; i < end; i++)
		*vector_add(offsets) = suffix_at(search, i);
}

/* For a literal too short for the suffix array. */
static void
scan_slab(const SlabSearch *search, Uint32Vector *offsets)
{
	Slice text = stream_slice(&search->segment->streams[SIEVE_SPELLINGS], search->slab.start,
	                          search->slab.length);
	const char *end = text.bytes + text.length;
	Needle needle;

	needle_init(&needle, search->literal.bytes, search->literal.length, false, NULL);
	for (const char *at = text.bytes; (at = needle_find(&needle, at, end - at)) != NULL;
	     at += strnlen(at, end - at))
		*vector_add(offsets) = search->slab.start + (uint32) (at - text.bytes);
}

static inline uint32
spelling_offset(const Vocabulary *vocabulary, uint32 number)
{
	return stream_uint32(&vocabulary->segment->streams[SIEVE_ENTRIES],
	                     (uint64) number * (sizeof(WordRecord) / sizeof(uint32)));
}

/* The word that holds an offset. It gallops from the last one found, which tends to be near. */
static uint32
word_holding(const Vocabulary *vocabulary, uint32 offset, uint32 low)
{
	uint32 high = vocabulary->header.words;

	for (uint32 stride = 1; stride < high - low; stride *= 2)
		if (spelling_offset(vocabulary, low + stride) < offset)
			low += stride;
		else
			high = low + stride;
	while (high - low > 1)
	{
		uint32 middle = low + (high - low) / 2;

		if (spelling_offset(vocabulary, middle) < offset)
			low = middle;
		else
			high = middle;
	}
	return low;
}

void
vocabulary_find_inside(const Vocabulary *vocabulary, Slice literal, Uint32Vector *numbers)
{
	Stream *slabs = &vocabulary->segment->streams[SIEVE_SLABS];
	SlabSearch search = {.segment = vocabulary->segment, .literal = literal};
	Uint32Vector offsets;
	uint32 word = 0;

	vector_init(&offsets);
	for (uint64 at = 0; at < slabs->length; at += sizeof(Slab))
	{
		CHECK_FOR_INTERRUPTS();
		stream_read(slabs, at, sizeof(Slab), &search.slab);
		segment_require(search.segment, search.slab.length > 1, "a slab of words is empty");
		offsets.count = 0;
		if (search.slab.suffix_count == SLAB_UNSORTED)
			*vector_add(&offsets) = search.slab.start + 1;
		else if (literal.length < MIN_SUFFIX)
			scan_slab(&search, &offsets);
		else
			search_slab(&search, &offsets);
		uint32s_sort_unique(&offsets);
		for (size_t i = 0; i < offsets.count; i++)
			*vector_add(numbers) = word = word_holding(vocabulary, offsets.items[i], word);
	}
	pfree(offsets.items);
}
