/*
 * hangul.c
 *	  Takes Korean syllables apart, by the arithmetic of Unicode's section 3.12.
 */
#include "postgres.h"

#include "text/hangul.h"

#define FIRST_SYLLABLE 0xAC00
#define FIRST_INITIAL 0x1100
#define INITIALS 19
#define VOWELS 21
#define FINALS 28 /* the first is none */

/* How many of the next vowels or finals are typed by adding a letter to this one. */
static const uint8 longer_vowels[VOWELS] = {[8] = 3, [13] = 3, [18] = 1};
static const uint8 longer_finals[FINALS] = {[1] = 2, [4] = 2, [8] = 7, [17] = 1};

/* For each final: the final that stays, and the initial that the rest becomes. */
static const uint8 moved[FINALS][2] = {
	{0, 0},  {0, 0},  {0, 1},  {1, 9},  {0, 2},  {4, 12}, {4, 18}, {0, 3}, {0, 5},  {8, 0},
	{8, 6},  {8, 7},  {8, 9},  {8, 16}, {8, 17}, {8, 18}, {0, 6},  {0, 7}, {17, 9}, {0, 9},
	{0, 10}, {0, 11}, {0, 12}, {0, 14}, {0, 15}, {0, 16}, {0, 17}, {0, 18}};

static inline bool
is_syllable(uint32 code)
{
	return code - FIRST_SYLLABLE < INITIALS * VOWELS * FINALS;
}

CodeRange
hangul_completions(uint32 code)
{
	uint32 number = code - FIRST_SYLLABLE;

	if (code - FIRST_INITIAL < INITIALS)
	{
		uint32 first = FIRST_SYLLABLE + (code - FIRST_INITIAL) * VOWELS * FINALS;

		return (CodeRange){first, first + VOWELS * FINALS - 1};
	}
	if (!is_syllable(code))
		return (CodeRange){0, 0};
	if (number % FINALS != 0)
		return (CodeRange){code, code + longer_finals[number % FINALS]};
	return (CodeRange){code, code + (longer_vowels[number / FINALS % VOWELS] + 1) * FINALS - 1};
}

bool
hangul_move_consonant(uint32 code, uint32 *left, uint32 *consonant)
{
	uint32 final = (code - FIRST_SYLLABLE) % FINALS;

	if (!is_syllable(code) || final == 0)
		return false;
	*left = code - final + moved[final][0];
	*consonant = FIRST_INITIAL + moved[final][1];
	return true;
}
