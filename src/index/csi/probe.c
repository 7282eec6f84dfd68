/*
 * probe.c
 *	  Searches a probe's candidate chunks, in place on their pages.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/csi/probe.h"
#include "text/terminal_codes.h"
#include "text/tokenizer.h"

#define MAX_PROBES 8
#define CHUNKS_AHEAD 2
#define NO_CHUNK PG_UINT32_MAX

static KeyKind
key_kind(Comparison comparison)
{
	return comparison == COMPARE_UNSPACED ? KEY_UNSPACED : KEY_ALL;
}

/*
 * Takes one window from the start of [*at, end). It begins with a character that has a key, for
 * a chunk is listed under the keys that begin in it. NULL if there is no such character.
 */
static Probe *
cut_window(const char **at, const char *end, Comparison comparison)
{
	KeyKind kind = key_kind(comparison);
	Probe *probe = palloc0(sizeof(Probe));

	probe->comparison = comparison;
	for (const char *next = *at; *at < end; *at = next)
	{
		const Folded *folded = fold_character(utf8_next(&next, end));
		size_t key_length = folded->key_lengths[kind];

		if (probe->key_length == 0)
			probe->literal.bytes = *at;
		if (probe->key_length + key_length > CSI_WINDOW ||
		    next - probe->literal.bytes > NEEDLE_MAX_BYTES)
			break;
		memcpy(probe->key + probe->key_length, folded->keys[kind], key_length);
		probe->key_length += key_length;
		probe->literal.length = next - probe->literal.bytes;
	}
	return probe->key_length > 0 ? probe : NULL;
}

List *
probes_add(List *probes, Slice literal, Comparison comparison)
{
	const char *end = literal.bytes + literal.length;

	for (const char *at = literal.bytes; at < end && list_length(probes) < MAX_PROBES;)
	{
		Probe *probe = cut_window(&at, end, comparison);

		if (probe != NULL)
			probes = lappend(probes, probe);
	}
	return probes;
}

void
probe_open(Probe *probe, Reader *reader)
{
	Comparison comparison = probe->comparison;

	probe->reader = reader;
	probe->irregular = probe->unknown = NULL;
	probe->folded_chunk = probe->visited = NO_CHUNK;
	probe->ahead = 0;
	if (comparison == COMPARE_LOWERED || comparison == COMPARE_LOWERED_ODD)
		probe->unknown = reader_trait_set(reader, TRAIT_UNKNOWN);
	if (comparison == COMPARE_LOWERED)
		probe->irregular = reader_trait_set(reader, TRAIT_CASED);
	else if (comparison == COMPARE_WORDS)
		probe->irregular = reader_trait_set(reader, TRAIT_UNFOLDED);
	else if (comparison == COMPARE_UNSPACED)
		probe->irregular = reader_trait_set(reader, TRAIT_UNSPACED);
	needle_init(&probe->needle, probe->literal.bytes, probe->literal.length,
	            comparison != COMPARE_BYTES, reader->header.commonness);
	candidates_find(probe);
}

static inline bool
has_bit(const uint64 *bitmap, uint32 bit)
{
	return bitmap != NULL && bitmap_has(bitmap, bit);
}

static inline uint32
next_candidate(const Probe *probe, uint32 from, uint32 limit)
{
	return probe->candidates != NULL ? bitmap_next(probe->candidates, from, limit) : from;
}

bool
probe_may_start_in(const Probe *probe, Span span)
{
	uint32 limit = chunks_for(span.end);

	return next_candidate(probe, span.start / CHUNK_BYTES, limit) < limit;
}

/* Whether the bytes at an offset agree. It turns the page only if those on this page do. */
static bool
is_literal_at(Probe *probe, uint32 offset)
{
	Stream *text = probe->reader->text;
	Slice window = stream_window(text, offset);

	if (!needle_may_be_at(&probe->needle, window.bytes, window.length))
		return false;
	if (window.length >= probe->needle.length)
		return true;
	if (text->length - offset < probe->needle.length)
		return false;
	window = stream_slice(text, offset, probe->needle.length);
	return needle_may_be_at(&probe->needle, window.bytes, window.length);
}

/* The byte before a word can be the last of a terminal code. */
static inline bool
continues_word(const char *text, const char *at)
{
	return at - text > 1 && is_ascii_word_byte(at[-1]) && !is_terminal_code_byte(at[-1]) &&
	       !is_terminal_code_byte(at[-2]);
}

/* Passes over the places that an ASCII neighbour shows to be inside a longer word. */
static inline const char *
find_in_window(const Probe *probe, const char *text, size_t length)
{
	const char *end = text + length;
	const char *at = text;

	for (; (at = needle_find(&probe->needle, at, end - at)) != NULL; at++)
	{
		const char *after = at + probe->needle.length;

		if (!(probe->starts_word && continues_word(text, at)) &&
		    !(probe->ends_word && after < end && is_ascii_word_byte(*after)))
			break;
	}
	return at;
}

static inline uint32
search_bytes(Probe *probe, uint32 start, uint32 stop)
{
	size_t overhang = probe->needle.length - 1;

	while (start < stop)
	{
		Slice window = stream_window(probe->reader->text, start);
		size_t length = Min(window.length, stop - start + overhang);
		uint32 window_stop = (uint32) Min(start + window.length, stop);
		const char *found = find_in_window(probe, window.bytes, length);

		if (found != NULL)
			return start + (uint32) (found - window.bytes);

		/* What is left are the places from which the needle would run off the page. */
		for (start += length - Min(length, overhang); start < window_stop; start++)
			if (is_literal_at(probe, start))
				return start;
	}
	return stop;
}

static void
fold_chunk(Probe *probe, uint32 chunk)
{
	Reader *reader = probe->reader;
	ChunkKeys *keys;
	const char *end;

	if (reader->keys == NULL)
		reader->keys = MemoryContextAlloc(reader->segment->memory, sizeof(ChunkKeys));
	if (probe->key_needle.length == 0)
		needle_init(&probe->key_needle, probe->key, probe->key_length, false, NULL);
	keys = reader->keys;
	anchors_fold_chunk(reader->text, chunk, key_kind(probe->comparison), keys);
	end = keys->bytes + Min(keys->length, keys->own_length + probe->key_length - 1);
	memset(probe->folded_hits, 0, sizeof(probe->folded_hits));
	for (const char *at = keys->bytes; (at = needle_find(&probe->key_needle, at, end - at)) != NULL;
	     at++)
	{
		uint16 offset = keys->offsets[at - keys->bytes];

		bitmap_set(probe->folded_hits, offset);
	}
	probe->folded_chunk = chunk;
}

static uint32
search_folded(Probe *probe, uint32 chunk, uint32 start, uint32 stop)
{
	uint32 base = chunk * CHUNK_BYTES;

	if (has_bit(probe->unknown, chunk))
		return start;
	if (probe->folded_chunk != chunk)
		fold_chunk(probe, chunk);
	return base + bitmap_next(probe->folded_hits, start - base, stop - base);
}

/* Keeps the processor's fetches a few candidates ahead of the search. */
static void
look_ahead(Probe *probe, uint32 chunk)
{
	uint32 chunks = probe->reader->chunks;
	int steps = probe->ahead <= chunk ? CHUNKS_AHEAD : 1;

	probe->visited = chunk;
	for (probe->ahead = Max(probe->ahead, chunk); steps > 0 && probe->ahead < chunks; steps--)
	{
		probe->ahead = next_candidate(probe, probe->ahead + 1, chunks);
		stream_prefetch(probe->reader->text, (uint64) probe->ahead * CHUNK_BYTES, CHUNK_BYTES);
	}
}

uint32
probe_next(Probe *probe, Span span, bool *is_literal)
{
	uint32 limit = chunks_for(span.end);

	for (uint32 chunk = span.start / CHUNK_BYTES;
	     (chunk = next_candidate(probe, chunk, limit)) < limit; chunk++)
	{
		uint32 start = Max(span.start, chunk * CHUNK_BYTES);
		uint32 stop = Min(span.end, (chunk + 1) * CHUNK_BYTES);
		bool folds = has_bit(probe->irregular, chunk) || probe->comparison == COMPARE_LOWERED_ODD;
		uint32 place;

		if (chunk != probe->visited && limit == probe->reader->chunks)
			look_ahead(probe, chunk);
		place = folds ? search_folded(probe, chunk, start, stop) : search_bytes(probe, start, stop);
		if (place < stop)
		{
			*is_literal = !folds || is_literal_at(probe, place);
			return place;
		}
	}
	return span.end;
}
