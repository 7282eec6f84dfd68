/*
 * ascii_words.c
 *	  Finds the starts of words sixteen bytes at a time, in the compiler's portable vectors.
 */
#include "kernel/ascii_words.h"

#include "kernel/simd.h"

/* A lane counts in one byte, and so has to be added up after this many rounds. */
#define MAX_ROUNDS 255

size_t
ascii_prefix_length(const char *text, size_t length)
{
	size_t at = 0;

	while (at + BYTE_LANES <= length && bytes_are_ascii(text + at, BYTE_LANES))
		at += BYTE_LANES;
	while (at < length && (uint8_t) text[at] < 0x80)
		at++;
	return at;
}

static inline ByteLanes
are_word_bytes(ByteLanes bytes)
{
	return (ByteLanes) (((bytes | 0x20) - 'a' < 26) | (bytes - '0' < 10) | (bytes == '_'));
}

uint64_t
ascii_word_bytes(const char *text, size_t length)
{
	uint64_t bits = 0;
	size_t at = 0;

	for (; at + BYTE_LANES <= length; at += BYTE_LANES)
		bits |= (uint64_t) lanes_to_bits(are_word_bytes(lanes_load(text + at))) << at;
	for (; at < length; at++)
		bits |= (uint64_t) is_ascii_word_byte(text[at]) << at;
	return bits;
}

/* It looks at the two bytes before the text too. */
static size_t
count_starts(const char *text, size_t rounds)
{
	ByteLanes counts = {0};
	size_t sum = 0;

	for (; rounds > 0; rounds--, text += BYTE_LANES)
	{
		ByteLanes before = lanes_load(text - 1);
		ByteLanes joined = (ByteLanes) (before == '.') & are_word_bytes(lanes_load(text - 2));

		counts -= are_word_bytes(lanes_load(text)) & ~(are_word_bytes(before) | joined);
	}
	for (int lane = 0; lane < BYTE_LANES; lane++)
		sum += counts[lane];
	return sum;
}

/* For the ends of a text: up to BYTE_LANES bytes, with blanks for whatever lies outside it. */
static size_t
count_in_copy(const char *text, size_t start, size_t end)
{
	char copy[2 + BYTE_LANES] = {0};
	size_t before = start < 2 ? start : 2;

	memcpy(copy + 2 - before, text + start - before, before + end - start);
	return count_starts(copy + 2, 1);
}

size_t
ascii_words_count(const char *text, size_t length)
{
	size_t at = length < BYTE_LANES ? length : BYTE_LANES;
	size_t words = count_in_copy(text, 0, at);

	while (length - at >= BYTE_LANES)
	{
		size_t rounds =
			(length - at) / BYTE_LANES < MAX_ROUNDS ? (length - at) / BYTE_LANES : MAX_ROUNDS;

		words += count_starts(text + at, rounds);
		at += rounds * BYTE_LANES;
	}
	return words + count_in_copy(text, at, length);
}
