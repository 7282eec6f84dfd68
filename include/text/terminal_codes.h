/*
 * terminal_codes.h
 *	  The control sequences that colour a pasted log, such as ESC [ 1 ; 31 m. They separate words.
 */
#ifndef SIEVE_TEXT_TERMINAL_CODES_H
#define SIEVE_TEXT_TERMINAL_CODES_H

#include "slice.h"

#define ESCAPE '\x1B'
#define MAX_TERMINAL_CODE_BYTES 64

/* Whether it can stand just before a sequence's last letter. */
static inline bool
is_terminal_code_byte(char byte)
{
	return (byte >= '0' && byte <= ';') || byte == '?' || byte == '[';
}

/* Of a text that starts with ESCAPE. A sequence that is cut short is still one. */
static inline size_t
terminal_code_length(Slice text)
{
	size_t limit = Min(text.length, MAX_TERMINAL_CODE_BYTES);
	size_t length = 2;

	if (text.length < 2 || text.bytes[1] != '[')
		return 1;
	while (length < limit && is_terminal_code_byte(text.bytes[length]))
		length++;
	return length + (length < limit && (uint8) ((text.bytes[length] | 0x20) - 'a') < 26);
}

#endif
