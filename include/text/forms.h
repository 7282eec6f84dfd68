/*
 * forms.h
 *	  Which words are inflected forms of one word, and how an index can find them.
 */
#ifndef SIEVE_TEXT_FORMS_H
#define SIEVE_TEXT_FORMS_H

#include "text/language.h"

/* What the forms of a word have in common. It points into the word. */
typedef struct Forms
{
	Language *language; /* NULL if the word has no other forms */
	const LanguageRules *rules;
	Slice word;
	Slice stem; /* of its spelling */
	Slice folded_stem;
	Slice plain_stem; /* of the folded word */
	bool has_accents;
	Slice core;          /* a part of the word that every form has, with only letters around it */
	bool floats;         /* the core can follow a prefix */
	bool has_short_stem; /* by the rules of English */
} Forms;

typedef enum Kinship
{
	KIN_NONE,
	KIN_BUT_FOR_ACCENTS,
	KIN_FULL
} Kinship;

extern Forms forms_of_word(Language *language, Slice word, Slice spelling);
extern Kinship forms_kinship(const Forms *forms, Slice word, Slice spelling);

static inline bool
forms_include(const Forms *forms, Slice word)
{
	return forms->language != NULL && forms_kinship(forms, word, word) != KIN_NONE;
}

/* False only if no form starts so. The core does not float, and the bytes agree with it. */
extern bool forms_may_start_with(const Forms *forms, Slice bytes);

/* Whether a longer word has one of the forms as a part, with enough letters for another. */
extern bool forms_are_part_of(const Forms *forms, Slice compound);

#endif
