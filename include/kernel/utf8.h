/*
 * utf8.h
 *	  Inline UTF-8 stepping that stays in bounds whatever the bytes are.
 */
#ifndef SIEVE_KERNEL_UTF8_H
#define SIEVE_KERNEL_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_MAX_BYTES 4
#define UNICODE_LIMIT 0x110000
#define UNICODE_REPLACEMENT 0xFFFD

static inline bool
utf8_is_continuation(char byte)
{
	return ((uint8_t) byte & 0xC0) == 0x80;
}

/*
 * With joins_opaque, the code points U+F680 to U+F6FF belong to the one before them; see
 * text/charset.h. If a code point starts here, its second byte must be readable.
 */
static inline bool
utf8_starts_character(const char *at, bool joins_opaque)
{
	return !utf8_is_continuation(*at) && !(joins_opaque && *at == '\xEF' && (at[1] & 0xFE) == 0x9A);
}

/* Reads the character at *at, which is before end. Broken input reads as U+FFFD. */
static inline uint32_t
utf8_next(const char **at, const char *end)
{
	const uint8_t *bytes = (const uint8_t *) *at;
	ptrdiff_t left = end - *at;
	uint32_t code = bytes[0];
	int length = 1;

	if (code >= 0xF0 && left >= 4)
	{
		code = (code & 7) << 18 | (bytes[1] & 0x3FU) << 12 | (bytes[2] & 0x3FU) << 6 |
		       (bytes[3] & 0x3FU);
		length = 4;
	}
	else if (code >= 0xE0 && left >= 3)
	{
		code = (code & 15) << 12 | (bytes[1] & 0x3FU) << 6 | (bytes[2] & 0x3FU);
		length = 3;
	}
	else if (code >= 0xC0 && left >= 2)
	{
		code = (code & 31) << 6 | (bytes[1] & 0x3FU);
		length = 2;
	}
	else if (code >= 0x80)
		code = UNICODE_REPLACEMENT;
	*at += length;
	return code < UNICODE_LIMIT ? code : UNICODE_REPLACEMENT;
}

static inline size_t
utf8_count(const char *bytes, size_t length)
{
	size_t characters = 0;

	for (size_t i = 0; i < length; i++)
		characters += !utf8_is_continuation(bytes[i]);
	return characters;
}

/* The longest prefix of at most limit bytes that ends between characters. */
static inline size_t
utf8_clip(const char *bytes, size_t length, size_t limit)
{
	if (length <= limit)
		return length;
	while (limit > 0 && utf8_is_continuation(bytes[limit]))
		limit--;
	return limit;
}

#endif
