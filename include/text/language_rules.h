/*
 * language_rules.h
 *	  All that a language has beyond its Snowball stemmer and the server's stop words.
 *
 * Every list has spaces between its items, which are spelled as text/word_key.h spells words.
 */
#ifndef SIEVE_TEXT_LANGUAGE_RULES_H
#define SIEVE_TEXT_LANGUAGE_RULES_H

typedef struct LanguageRules
{
	const char *name;
	const char *stop_words; /* if the server has no list */

	/* How a word becomes its stem, before Snowball takes over. */
	const char *articles; /* the first that fits comes off its start */
	const char *endings;  /* then the first that fits comes off, or with "a=b" is replaced */

	/*
	 * Other ways to write a word: "a=b" works both ways and "a>b" one. Each dot before or after a
	 * rule asks for a letter there, '^' for the start of the word and '$' for its end.
	 */
	const char *variants; /* which have their own forms */
	const char *plurals;  /* which do not */

	/* How the forms of one stem can differ. */
	const char *particles;   /* a form can have one of these in front */
	bool has_prefixes;       /* they need not start alike */
	bool mutates_start;      /* nor have the stem's first letter beside its second */
	bool doubles_vowels;     /* the stem's last vowel can be written twice */
	bool changes_last;       /* the last letter can differ even in a short stem */
	bool has_ending_accents; /* the stemmer misses some endings that are typed without accents */
	bool has_english_endings;

	bool has_no_stemmer; /* in Snowball */
	bool has_compounds;  /* it writes them as one word */
} LanguageRules;

/* It ends with one that has no name. */
extern const LanguageRules language_rules[];

#endif
