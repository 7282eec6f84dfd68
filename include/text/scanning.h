/*
 * scanning.h
 *	  Steps through a page's text. A run of any character can be as long as the page, so every loop
 *	  here can be interrupted.
 */
#ifndef SIEVE_TEXT_SCANNING_H
#define SIEVE_TEXT_SCANNING_H

#include "miscadmin.h"

#include "slice.h"

static inline bool
is_blank(char byte)
{
	return byte == ' ' || byte == '\t';
}

static inline bool
is_white_space(char byte)
{
	return is_blank(byte) || byte == '\n' || byte == '\f' || byte == '\r';
}

static inline bool
is_ascii_letter(char byte)
{
	return (uint8) ((byte | 0x20) - 'a') < 26;
}

static inline bool
is_ascii_digit(char byte)
{
	return (uint8) (byte - '0') < 10;
}

static inline bool
is_ascii_alphanumeric(char byte)
{
	return is_ascii_letter(byte) || is_ascii_digit(byte);
}

static inline bool
is_ascii_punctuation(char byte)
{
	return byte > ' ' && byte <= '~' && !is_ascii_alphanumeric(byte);
}

/* Past the end there are zeroes, which no text holds. */
static inline char
byte_at(Slice text, size_t at)
{
	return (char) (at < text.length ? text.bytes[at] : '\0');
}

static inline Slice
slice_between(Slice text, size_t start, size_t end)
{
	return (Slice){text.bytes + start, end - start};
}

static inline Slice
slice_of_buffer(const StringInfoData *buffer)
{
	return (Slice){buffer->data, buffer->len};
}

/* The word is in lower case. */
static inline bool
has_word_at(Slice text, size_t at, const char *word)
{
	for (; *word != '\0'; word++, at++)
		if ((is_ascii_letter(*word) ? byte_at(text, at) | 0x20 : byte_at(text, at)) != *word)
			return false;
	return true;
}

/* These return the offset at which they stop, which is the text's length at most. */
static inline size_t
skip_while(Slice text, size_t at, bool (*is_skipped)(char))
{
	for (; at < text.length && is_skipped(text.bytes[at]); at++)
		CHECK_FOR_INTERRUPTS();
	return at;
}

static inline size_t
skip_until(Slice text, size_t at, bool (*is_wanted)(char))
{
	for (; at < text.length && !is_wanted(text.bytes[at]); at++)
		CHECK_FOR_INTERRUPTS();
	return at;
}

static inline size_t
skip_run(Slice text, size_t at, char byte)
{
	for (; at < text.length && text.bytes[at] == byte; at++)
		CHECK_FOR_INTERRUPTS();
	return at;
}

static inline size_t
find_byte(Slice text, size_t at, char byte)
{
	const char *found = at < text.length ? memchr(text.bytes + at, byte, text.length - at) : NULL;

	CHECK_FOR_INTERRUPTS();
	return found != NULL ? (size_t) (found - text.bytes) : text.length;
}

/* The word is in lower case, and does not start with a letter. */
static inline size_t
find_word(Slice text, size_t at, const char *word)
{
	while ((at = find_byte(text, at, word[0])) < text.length && !has_word_at(text, at, word))
		at++;
	return at;
}

static inline Slice
slice_trim_end(Slice text)
{
	for (; text.length > 0 && is_white_space(text.bytes[text.length - 1]); text.length--)
		CHECK_FOR_INTERRUPTS();
	return text;
}

static inline Slice
slice_trim(Slice text)
{
	return slice_trim_end(slice_from(text, skip_while(text, 0, is_white_space)));
}

/* Takes a line off a text, and returns it without its newline. */
static inline Slice
slice_take_line(Slice *text)
{
	Slice line = {text->bytes, find_byte(*text, 0, '\n')};

	*text = slice_from(*text, Min(line.length + 1, text->length));
	return line;
}

/* For text of any length: to fill fresh memory with it can take longer than a cancel may. */
static inline void
append_long_slice(StringInfo out, Slice text)
{
	const size_t step = (size_t) 1 << 20;

	for (; text.length > step; text = slice_from(text, step))
	{
		append_slice(out, (Slice){text.bytes, step});
		CHECK_FOR_INTERRUPTS();
	}
	append_slice(out, text);
}

/* Makes a newline of each CR and CRLF. */
static inline void
append_with_newlines(StringInfo out, Slice text)
{
	for (size_t at = 0; at < text.length;)
	{
		size_t end = find_byte(text, at, '\r');

		append_long_slice(out, slice_between(text, at, end));
		if (end < text.length && byte_at(text, end + 1) != '\n')
			appendStringInfoChar(out, '\n');
		at = end + 1;
	}
}

#endif
