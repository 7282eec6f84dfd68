/*
 * hangul.h
 *	  Korean syllables as a keyboard builds them, a letter at a time.
 */
#ifndef SIEVE_TEXT_HANGUL_H
#define SIEVE_TEXT_HANGUL_H

typedef struct CodeRange
{
	uint32 first;
	uint32 last; /* 0 if the range is empty */
} CodeRange;

/* The syllables that a consonant or a syllable can still become. */
extern CodeRange hangul_completions(uint32 code);

/*
 * The next vowel takes a syllable's last consonant to start its own. This gives the syllable that
 * is left and that consonant, or false if it ends in none.
 */
extern bool hangul_move_consonant(uint32 code, uint32 *left, uint32 *consonant);

#endif
