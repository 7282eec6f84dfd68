/*
 * ascii_words.c
 *	  The count of words is that of a reader that takes one byte at a time.
 */
#include "kernel/ascii_words.h"

#include <ctype.h>

#include "unit.h"

#define MAX_LENGTH 10000

static bool
is_letter(char byte)
{
	return isalnum(byte) || byte == '_';
}

static size_t
count_slowly(const char *text, size_t length)
{
	size_t words = 0;

	for (size_t at = 0; at < length; at++)
	{
		words += is_letter(text[at]);
		while (at + 1 < length && is_letter(text[at]))
			at += text[at + 1] == '.' && at + 2 < length && is_letter(text[at + 2]) ? 2 : 1;
	}
	return words;
}

static bool
counts_agree(void)
{
	static char text[MAX_LENGTH];

	for (int round = 0; round < 5000; round++)
	{
		size_t length = random_below(round % 50 == 0 ? MAX_LENGTH : 70);
		size_t words;
		uint64_t bits;
		char *copy;

		for (size_t i = 0; i < length; i++)
			text[i] = (char) (round % 100 == 0      ? "a "[i % 2]
			                  : random_below(2) > 0 ? "aZ..9_ "[random_below(7)]
			                                        : (int) random_below(128));
		copy = tight_copy(text, length);
		words = ascii_words_count(copy, length);
		bits = ascii_word_bytes(copy, length < 64 ? length : 64);
		free(copy);
		for (size_t i = 0; i < 64; i++)
			EXPECT((bits >> i & 1) == (i < length && is_letter(text[i])));
		EXPECT(words == count_slowly(text, length));
	}
	return true;
}

static bool
the_prefix_ends_at_the_first_high_byte(void)
{
	char text[70];

	for (size_t high = 0; high < sizeof(text); high++)
	{
		memset(text, 0x7F, sizeof(text));
		text[high] = (char) 0x80;
		for (size_t length = 0; length <= sizeof(text); length++)
			EXPECT(ascii_prefix_length(text, length) == (high < length ? high : length));
	}
	return true;
}

int
main(void)
{
	RUN(counts_agree);
	RUN(the_prefix_ends_at_the_first_high_byte);
	return unit_finish();
}
