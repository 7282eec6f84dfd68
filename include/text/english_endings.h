/*
 * english_endings.h
 *	  Tells quickly that most words which start with an English stem are no forms of it.
 */
#ifndef SIEVE_TEXT_ENGLISH_ENDINGS_H
#define SIEVE_TEXT_ENGLISH_ENDINGS_H

#include "slice.h"

/*
 * Whether the word goes on from the stem, or from at least so many of its bytes, with nothing but
 * what the stemmer takes off. If it is unfinished, whether it still could.
 */
extern bool english_endings_fit(Slice word, Slice stem, size_t least, bool is_unfinished);

#endif
