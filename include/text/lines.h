/*
 * lines.h
 *	  Takes text apart by lines and ASCII white space.
 */
#ifndef SIEVE_TEXT_LINES_H
#define SIEVE_TEXT_LINES_H

#include "slice.h"

#define WHITE_SPACE " \t\n\f\r"

static inline Slice
slice_trim(Slice text)
{
	while (text.length > 0 && strchr(WHITE_SPACE, text.bytes[text.length - 1]))
		text.length--;
	while (text.length > 0 && strchr(WHITE_SPACE, text.bytes[0]))
		text = slice_from(text, 1);
	return text;
}

/* Takes a line off a text, and returns it without its newline. */
static inline Slice
slice_take_line(Slice *text)
{
	const char *newline = memchr(text->bytes, '\n', text->length);
	Slice line = {text->bytes, newline != NULL ? (size_t) (newline - text->bytes) : text->length};

	*text = slice_from(*text, line.length + (newline != NULL));
	return line;
}

static inline Slice
slice_without_byte_order_mark(Slice utf8)
{
	return slice_starts_with(utf8, (Slice){"\uFEFF", 3}) ? slice_from(utf8, 3) : utf8;
}

#endif
