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

/* Whether it has neither a joiner nor a digit. */
static inline bool
is_all_letters(Slice text)
{
	for (size_t i = 0; i < text.length; i++)
		if (is_joiner(text.bytes[i]) || (uint8) (text.bytes[i] - '0') < 10)
			return false;
	return true;
}

#endif
