/*
 * levenshtein.h
 *	  A parametric automaton for the words within one or two edits of a pattern.
 *
 * An edit inserts, deletes or replaces a character, or swaps two neighbours (optimal string
 * alignment). The tables serve every pattern, so making an automaton costs nothing.
 */
#ifndef SIEVE_KERNEL_LEVENSHTEIN_H
#define SIEVE_KERNEL_LEVENSHTEIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LEVENSHTEIN_MAX_EDITS 2

typedef struct Levenshtein
{
	const struct LevenshteinTable *table;
	const uint32_t *pattern; /* code points; not copied */
	size_t length;
	int edits;

	/* The caller may narrow it. Then distances beyond these limits stand for any larger. */
	uint32_t careful;  /* so many characters at the start of a word can have only one edit */
	bool only_letters; /* a word has no digit, dot or underscore */
} Levenshtein;

typedef struct LevenshteinState
{
	uint32_t read; /* characters so far */
	uint8_t number;
} LevenshteinState;

#define LEVENSHTEIN_START ((LevenshteinState){.read = 0, .number = 1})

/* edits is 1 or 2. */
extern void levenshtein_init(Levenshtein *automaton, const uint32_t *pattern, size_t length,
                             int edits);

/* Reads one character. False once no continuation can be within the edits. */
extern bool levenshtein_step(const Levenshtein *automaton, LevenshteinState *state,
                             uint32_t character);

/* A bit for each character that may be read next, by its code modulo 64. */
extern uint64_t levenshtein_next_hint(const Levenshtein *automaton, LevenshteinState state);

/* The distance of what has been read; edits + 1 stands for anything larger. */
extern int levenshtein_distance(const Levenshtein *automaton, LevenshteinState state);

/* The same for a whole UTF-8 word. */
extern int levenshtein_word_distance(const Levenshtein *automaton, const char *word, size_t length);

#endif
