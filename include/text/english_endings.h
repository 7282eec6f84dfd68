/*
 * english_endings.h
 *	  Tells quickly that most words which start with an English stem are no forms of it.
 */
#ifndef SIEVE_TEXT_ENGLISH_ENDINGS_H
#define SIEVE_TEXT_ENGLISH_ENDINGS_H

#include "slice.h"

/* Snowball takes most endings off only after two vowels that each have a consonant after them. */
extern bool english_stem_is_short(Slice stem);

/*
 * Whether the word goes on from the stem, or from at least so many of its bytes, with nothing but
 * what the stemmer takes off. If it is unfinished, whether it still could.
 */
extern bool english_endings_fit(Slice word, Slice stem, bool stem_is_short, size_t least,
                                bool is_unfinished);

#endif
