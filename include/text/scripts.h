/*
 * scripts.h
 *	  What a search knows of the scripts that are written without spaces.
 */
#ifndef SIEVE_TEXT_SCRIPTS_H
#define SIEVE_TEXT_SCRIPTS_H

#define LONG_VOWEL_MARK 0x30FC

typedef enum Script
{
	SCRIPT_SYMBOL,
	SCRIPT_HAN,
	SCRIPT_SYLLABIC, /* Hangul, and others in which a character is a syllable with a meaning */
	SCRIPT_ALPHABET, /* Thai, Lao, Khmer and the like */
	SCRIPT_HIRAGANA,
	SCRIPT_KATAKANA
} Script;

/* Of a folded character that is a word by itself. */
extern Script script_of(uint32 code);

static inline bool
script_is_phonetic(Script script)
{
	return script >= SCRIPT_ALPHABET;
}

static inline bool
script_is_kana(Script script)
{
	return script >= SCRIPT_HIRAGANA;
}

/* Katakana for hiragana and the reverse; or the character itself. */
extern uint32 kana_counterpart(uint32 code);

/* A character itself, and then its simplified or traditional forms. */
typedef struct HanSpellings
{
	int count;
	uint32 codes[4];
} HanSpellings;

extern HanSpellings han_spellings(uint32 code);

/* Such as the Japanese "no" and the Chinese "de", which stand between two words. */
extern bool is_lone_particle(uint32 code);

#define MAX_PARTICLE_SYLLABLES 4

/* How many of these syllables, which end a word, are a particle. */
extern int korean_particle_length(const uint32 *codes, int count);

#endif
