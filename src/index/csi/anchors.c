/*
 * anchors.c
 *	  Folds chunks to key text and hashes its anchors and pairs.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "index/csi/anchors.h"
#include "kernel/ascii_words.h"
#include "kernel/bytes.h"
#include "kernel/hash.h"
#include "text/terminal_codes.h"

/* Odd multipliers. An anchor is a single word, which one multiplication spreads well enough. */
#define ANCHOR_MULTIPLIER UINT64CONST(0x9E3779B97F4A7C15)
#define SHORT_MULTIPLIER UINT64CONST(0xD6E8FEB86659FD93)
#define SLOT_MULTIPLIER UINT64CONST(0xA0761D6478BD642F)

#define WORD_MULTIPLIER UINT64CONST(0xE7037ED1A0B428DB)

#define LOOKAHEAD_STEP 128

static inline void
append_key(ChunkKeys *keys, size_t *length, const Folded *folded, KeyKind kind)
{
	size_t count = folded->key_lengths[kind];

	if (likely(count <= 4))
		memcpy(keys->bytes + *length, folded->keys[kind], 4);
	else
		memcpy(keys->bytes + *length, folded->keys[kind], count);
	*length += count;
}

/* Returns how far into the text it got, which is past the chunk if a character crosses its end. */
static size_t
fold_own_characters(Slice text, KeyKind kind, ChunkKeys *keys)
{
	const char *end = text.bytes + text.length;
	const char *stop = text.bytes + Min(text.length, CHUNK_BYTES);
	const char *at = text.bytes;
	unsigned traits = 0;
	size_t length = 0;

	while (at < stop && utf8_is_continuation(*at))
		at++;
	while (at < stop)
	{
		uint16 offset = (uint16) (at - text.bytes);
		size_t before = length;
		const Folded *folded;

		if (stop - at >= 8 && bytes_are_ascii(at, 8))
		{
			store_le64(keys->bytes + length, ascii_lower8(load_le64(at)));
			for (int i = 0; i < 8; i++)
				keys->offsets[length + i] = (uint16) (offset + i);
			length += kind == KEY_ALL ? 8 : 0;
			at += 8;
			continue;
		}
		folded = fold_character(utf8_next(&at, end));
		traits |= folded->traits;
		append_key(keys, &length, folded, kind);
		keys->offsets[before] = keys->offsets[before + 1] = offset;
		for (before += 2; before < length; before++)
			keys->offsets[before] = offset;
	}
	keys->own_length = keys->length = length;
	keys->traits = traits;
	return at - text.bytes;
}

static void
fold_lookahead(Stream *text, uint64 offset, KeyKind kind, ChunkKeys *keys)
{
	while (offset < text->length)
	{
		Slice step =
			stream_slice(text, offset, Min(text->length - offset, LOOKAHEAD_STEP + UTF8_MAX_BYTES));
		const char *at = step.bytes;

		while (at < step.bytes + Min(step.length, LOOKAHEAD_STEP))
		{
			uint32 code = utf8_next(&at, step.bytes + step.length);
			const Folded *folded = fold_character(code);

			keys->traits |= folded->traits;
			append_key(keys, &keys->length, folded, kind);
			if (code == 0 || keys->length >= keys->own_length + CSI_WINDOW)
				return;
		}
		offset += at - step.bytes;
	}
}

void
anchors_fold_chunk(Stream *text, uint32 chunk, KeyKind kind, ChunkKeys *keys)
{
	uint64 start = (uint64) chunk * CHUNK_BYTES;
	Slice own = stream_slice(text, start, Min(text->length - start, CHUNK_BYTES + UTF8_MAX_BYTES));
	size_t used = fold_own_characters(own, kind, keys);

	if (keys->own_length > 0)
		fold_lookahead(text, start + used, kind, keys);
	memset(keys->bytes + keys->length, 0, KEY_PADDING);
}

static inline uint64
anchor_at(const char *key, int length)
{
	return load_le64(key) & PG_UINT64_MAX >> (64 - 8 * length) % 64;
}

static size_t
list_anchors(const char *key, size_t length, int anchor_length, uint64 multiplier, int bits,
             uint32 *buckets)
{
	size_t count = length < (size_t) anchor_length ? 0 : length - anchor_length + 1;

	for (size_t i = 0; i < count; i++)
		buckets[i] = (uint32) (anchor_at(key + i, anchor_length) * multiplier >> (64 - bits));
	return count;
}

static inline uint32
slot_at(const char *key, int anchor_length)
{
	return (uint32) (anchor_at(key, anchor_length) * SLOT_MULTIPLIER >> 61);
}

static size_t
list_pairs(const CsiHeader *header, const char *key, size_t length, uint32 *buckets)
{
	int anchor_length = header->anchor_length;
	size_t count = 0;

	for (size_t base = 0; base < length; base += 64)
	{
		uint64 paired = 0;

		/* Whether an offset has a pair is unpredictable, so that is worked out with no branch. */
		for (size_t i = Min(64, length - base); i-- > 0;)
			paired = paired * 2 + (slot_at(key + base + i, anchor_length) < header->gap_count);
		for (; paired != 0; paired &= paired - 1)
		{
			size_t first = base + pg_rightmost_one_pos64(paired);
			size_t gap = header->gaps[slot_at(key + first, anchor_length)];
			char pair[16];

			if (first + gap + anchor_length > length)
				continue;
			store_le64(pair, anchor_at(key + first, anchor_length));
			store_le64(pair + 8, anchor_at(key + first + gap, anchor_length));
			buckets[count++] = (uint32) (XXH3_64bits_withSeed(pair, sizeof(pair), gap) >>
			                             (64 - header->bucket_bits));
		}
	}
	return count;
}

size_t
anchors_list_buckets(const CsiHeader *header, const char *key, size_t length, bool always_short,
                     uint32 *buckets)
{
	size_t count = list_anchors(key, length, header->anchor_length, ANCHOR_MULTIPLIER,
	                            header->bucket_bits, buckets);

	if (count == 0 || always_short)
		count += list_anchors(key, length, header->anchor_length - 1, SHORT_MULTIPLIER,
		                      header->bucket_bits, buckets + count);
	return count + list_pairs(header, key, length, buckets + count);
}

/* It reads eight bytes. */
static inline uint32
word_bucket(const CsiHeader *header, const char *word, int length)
{
	return (uint32) (ascii_lower8(anchor_at(word, length)) * WORD_MULTIPLIER >>
	                 (64 - header->bucket_bits));
}

/* A code can begin in the chunk before. */
static size_t
list_words_after_codes(const CsiHeader *header, Stream *text, uint64 start, uint32 *buckets)
{
	size_t before = Min(start, MAX_TERMINAL_CODE_BYTES);
	Slice around = stream_slice(
		text, start - before, before + Min(text->length - start, CHUNK_BYTES + MAX_KEYED_WORD + 1));
	const char *end = around.bytes + around.length;
	size_t count = 0;

	for (const char *at = around.bytes; (at = memchr(at, ESCAPE, end - at)) != NULL;)
	{
		Slice word = {at += terminal_code_length((Slice){at, end - at}), 0};

		while (at < end && word.length <= MAX_KEYED_WORD && is_ascii_word_byte(*at))
			word.length = ++at - word.bytes;
		if ((size_t) (word.bytes - around.bytes) - before < CHUNK_BYTES &&
		    anchors_word_bucket(header, word, &buckets[count]))
			count++;
	}
	return count;
}

/* A run that began in the chunk before counts as a word too, which does no harm. */
size_t
anchors_list_words(const CsiHeader *header, Stream *text, uint32 chunk, uint32 *buckets)
{
	uint64 start = (uint64) chunk * CHUNK_BYTES;
	size_t count = list_words_after_codes(header, text, start, buckets);
	Slice own =
		stream_slice(text, start, Min(text->length - start, CHUNK_BYTES + MAX_KEYED_WORD + 1));
	size_t step = 64 - 2 * MAX_KEYED_WORD;
	uint64 follows_word = 0;

	for (size_t base = 0; base < Min(own.length, CHUNK_BYTES); base += step)
	{
		uint64 in_word = ascii_word_bytes(own.bytes + base, Min(own.length - base, 64));
		uint64 starts = in_word & ~(in_word << 1 | follows_word) & ((UINT64CONST(1) << step) - 1);
		uint64 in_long_word = in_word;

		for (int i = 1; i <= MAX_KEYED_WORD; i++)
			in_long_word &= in_word >> i;
		for (starts &= ~in_long_word; starts != 0; starts &= starts - 1)
		{
			int offset = pg_rightmost_one_pos64(starts);

			if (base + offset < CHUNK_BYTES)
				buckets[count++] = word_bucket(header, own.bytes + base + offset,
				                               pg_rightmost_one_pos64(~(in_word >> offset)));
		}
		follows_word = in_word >> (step - 1) & 1;
	}
	return count;
}

bool
anchors_word_bucket(const CsiHeader *header, Slice word, uint32 *bucket)
{
	char bytes[sizeof(uint64)] = {0};

	if (word.length == 0 || word.length > MAX_KEYED_WORD ||
	    ascii_word_bytes(word.bytes, word.length) != (1U << word.length) - 1)
		return false;
	*bucket = word_bucket(header, memcpy(bytes, word.bytes, word.length), (int) word.length);
	return true;
}
