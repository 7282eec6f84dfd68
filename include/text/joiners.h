/*
 * joiners.h
 *	  The dots and underscores that join the pieces of a word.
 */
#ifndef SIEVE_TEXT_JOINERS_H
#define SIEVE_TEXT_JOINERS_H

#include "slice.h"

static inline bool
is_joiner(char byte)
{
	return byte == '.' || byte == '_';
}

static inline bool
word_has_joiner(Slice word)
{
	for (size_t i = 0; i < word.length; i++)
		if (is_joiner(word.bytes[i]))
			return true;
	return false;
}

static inline bool
is_digit(char byte)
{
	return byte >= '0' && byte <= '9';
}

static inline bool
word_has_digit(Slice word)
{
	for (size_t i = 0; i < word.length; i++)
		if (is_digit(word.bytes[i]))
			return true;
	return false;
}

static inline bool
is_number_byte(char byte)
{
	return is_digit(byte) || byte == '.';
}

/* Digits, with or without dots between them. */
static inline bool
word_is_number(Slice word)
{
	for (size_t i = 0; i < word.length; i++)
		if (!is_number_byte(word.bytes[i]))
			return false;
	return true;
}

/* Whether it has neither a joiner nor a digit. */
static inline bool
is_all_letters(Slice text)
{
	for (size_t i = 0; i < text.length; i++)
		if (is_joiner(text.bytes[i]) || is_digit(text.bytes[i]))
			return false;
	return true;
}

#endif
