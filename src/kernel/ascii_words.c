/*
 * ascii_words.c
 *	  Finds the starts of words sixteen bytes at a time, in the compiler's portable vectors.
 */
#include "kernel/ascii_words.h"

#include "kernel/bytes.h"

#define WIDTH 16

/* A lane counts in one byte, and so has to be added up after this many rounds. */
#define MAX_ROUNDS 255

typedef uint8_t Lanes __attribute__((vector_size(WIDTH)));

size_t
ascii_prefix_length(const char *text, size_t length)
{
	size_t at = 0;

	while (at + WIDTH <= length && bytes_are_ascii(text + at, WIDTH))
		at += WIDTH;
	while (at < length && (uint8_t) text[at] < 0x80)
		at++;
	return at;
}

static inline Lanes
load(const char *text)
{
	Lanes lanes;

	memcpy(&lanes, text, sizeof(lanes));
	return lanes;
}

static inline Lanes
are_word_bytes(Lanes bytes)
{
	return (Lanes) (((bytes | 0x20) - 'a' < 26) | (bytes - '0' < 10) | (bytes == '_'));
}

uint64_t
ascii_word_bytes(const char *text, size_t length)
{
	uint64_t bits = 0;
	size_t at = 0;

	for (; at + WIDTH <= length; at += WIDTH)
	{
		Lanes found = are_word_bytes(load(text + at)) & 1;

		/* The product has the low bit of each byte in its top byte. */
		for (size_t half = 0; half < WIDTH; half += 8)
			bits |= (load_le64((const char *) &found + half) * UINT64_C(0x0102040810204080) >> 56)
			        << (at + half);
	}
	for (; at < length; at++)
		bits |= (uint64_t) is_ascii_word_byte(text[at]) << at;
	return bits;
}

/* It looks at the two bytes before the text too. */
static size_t
count_starts(const char *text, size_t rounds)
{
	Lanes counts = {0};
	size_t sum = 0;

	for (; rounds > 0; rounds--, text += WIDTH)
	{
		Lanes before = load(text - 1);
		Lanes joined = (Lanes) (before == '.') & are_word_bytes(load(text - 2));

		counts -= are_word_bytes(load(text)) & ~(are_word_bytes(before) | joined);
	}
	for (int lane = 0; lane < WIDTH; lane++)
		sum += counts[lane];
	return sum;
}

/* For the ends of a text: up to WIDTH bytes, with blanks for whatever lies outside it. */
static size_t
count_in_copy(const char *text, size_t start, size_t end)
{
	char copy[2 + WIDTH] = {0};
	size_t before = start < 2 ? start : 2;

	memcpy(copy + 2 - before, text + start - before, before + end - start);
	return count_starts(copy + 2, 1);
}

size_t
ascii_words_count(const char *text, size_t length)
{
	size_t at = length < WIDTH ? length : WIDTH;
	size_t words = count_in_copy(text, 0, at);

	while (length - at >= WIDTH)
	{
		size_t rounds = (length - at) / WIDTH < MAX_ROUNDS ? (length - at) / WIDTH : MAX_ROUNDS;

		words += count_starts(text + at, rounds);
		at += rounds * WIDTH;
	}
	return words + count_in_copy(text, at, length);
}
