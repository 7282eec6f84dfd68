/*
 * language.h
 *	  Snowball's stems and the server's stop words, for words that have been folded.
 */
#ifndef SIEVE_TEXT_LANGUAGE_H
#define SIEVE_TEXT_LANGUAGE_H

#include "slice.h"

typedef struct Language Language;

/* What the inflected forms of a word have in common. */
typedef struct Forms
{
	Language *language; /* NULL if the word has no other forms */
	Slice stem;
	Slice core;  /* a part of the word */
	bool floats; /* the core can follow a prefix */
} Forms;

/* Raises an error that lists the languages if there is no such one. It lasts for the session. */
extern Language *language_by_name(Slice name);
extern const char *language_name(const Language *language);
extern bool language_has_stop_word(Language *language, Slice word);

/* The core points into the word. */
extern Forms forms_of_word(Language *language, Slice word);

/* A form has the same stem, and only letters around the core, by which an index finds it. */
extern bool forms_include(const Forms *forms, Slice word);

/* False only if no form starts so. The core does not float, and the bytes agree with it. */
extern bool forms_may_start_with(const Forms *forms, Slice bytes);

#endif
