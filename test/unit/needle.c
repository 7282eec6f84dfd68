/*
 * needle.c
 *	  The vector search and the portable one both agree with a naive search.
 */
#include "kernel/needle.h"

#include <ctype.h>

#include "kernel/bytes.h"
#include "kernel/simd.h"
#include "unit.h"

static const char *
naive_find(const char *text, size_t length, const char *bytes, size_t size, bool ignore_case)
{
	for (size_t at = 0; at + size <= length; at++)
	{
		size_t i = 0;

		while (i < size &&
		       (ignore_case ? tolower((uint8_t) text[at + i]) == tolower((uint8_t) bytes[i])
		                    : text[at + i] == bytes[i]))
			i++;
		if (i == size)
			return text + at;
	}
	return NULL;
}

/* Pairs that differ only in the case bit, of which just some are letters. */
static void
fill(char *bytes, size_t length, uint32_t variety)
{
	static const char alphabet[] = "aAb@`[{zZ\0 \xc1\xe1";

	for (size_t i = 0; i < length; i++)
		bytes[i] = alphabet[random_below(variety)];
}

static bool
both_paths_find_the_first_occurrence(void)
{
	for (int round = 0; round < 200000; round++)
	{
		char source[300];
		char bytes[NEEDLE_MAX_BYTES];
		uint8_t commonness[256];
		size_t length = random_below(sizeof(source));
		size_t size = 1 + random_below(round % 4 == 0 ? NEEDLE_MAX_BYTES : 6);
		uint32_t variety = 1 + random_below(13);
		bool ignore_case = round % 3 == 0;
		const char *expected;
		Needle needle;
		char *text;
		bool agree;

		fill(source, length, variety);
		fill(bytes, size, variety);
		fill((char *) commonness, sizeof(commonness), 13);
		if (size <= length && round % 5 < 2)
			memcpy(source + (round % 5 == 0 ? length - size : random_below(length - size + 1)),
			       bytes, size);
		text = tight_copy(source, length);
		needle_init(&needle, bytes, size, ignore_case, round % 7 == 0 ? NULL : commonness);
		expected = naive_find(text, length, bytes, size, ignore_case);
		agree = needle_find(&needle, text, length) == expected &&
		        needle_find_portable(&needle, text, length) == expected;
		free(text);
		EXPECT(agree);
	}
	return true;
}

static bool
eight_bytes_are_lowered_like_one(void)
{
	for (int round = 0; round < 10000; round++)
	{
		uint64_t bytes = random_bits() & UINT64_C(0x7F7F7F7F7F7F7F7F);

		for (int shift = 0; shift < 64; shift += 8)
			EXPECT((uint8_t) (ascii_lower8(bytes) >> shift) == tolower((uint8_t) (bytes >> shift)));
	}
	return true;
}

int
main(void)
{
	printf("# needle_find takes the %s path\n", simd_path_name());
	RUN(both_paths_find_the_first_occurrence);
	RUN(eight_bytes_are_lowered_like_one);
	return unit_finish();
}
