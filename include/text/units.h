/*
 * units.h
 *	  The rules by which a character is folded for words.
 *
 * Its "units" are its code points after compatibility decomposition, case folding and the removal
 * of optional marks, each with the class that the tokenizer needs. Indexes store what these rules
 * give, so changing one changes the on-disk formats.
 */
#ifndef SIEVE_TEXT_UNITS_H
#define SIEVE_TEXT_UNITS_H

typedef enum UnitClass
{
	UNIT_SEPARATOR,
	UNIT_DOT,
	UNIT_PLAIN,       /* a letter that loses its accents, a digit or '_' */
	UNIT_LETTER,      /* any other letter of a script that is written with spaces */
	UNIT_SUPERSCRIPT, /* with the next: a digit that is raised or lowered */
	UNIT_SUBSCRIPT,
	UNIT_UNSPACED,   /* a letter or emoji that is a word by itself */
	UNIT_FLAG,       /* a regional indicator, two of which make a word */
	UNIT_ACCENT,     /* a combining mark that belongs to no script */
	UNIT_MARK,       /* any other combining mark, or a letter that composes like one */
	UNIT_JAMO_VOWEL, /* with the next: the later parts of a Hangul syllable */
	UNIT_JAMO_FINAL
} UnitClass;

typedef uint32 Unit;

#define UNIT(class, code) ((Unit) (class) << 24 | (code))
#define UNIT_CLASS(unit) ((UnitClass) ((unit) >> 24))
#define UNIT_CODE(unit) (0xFFFFFF & (unit))

#define FOLD_MAX_UNITS 24

typedef struct Units
{
	Unit units[FOLD_MAX_UNITS];
	int count;
} Units;

extern Units units_of_character(uint32 code);

/* Whether a UNIT_ACCENT is left out after the letter that it stands on. */
extern bool unit_drops_accent(Unit base, Unit accent);

/* Whether it belongs to a one-character word, or a flag. */
extern bool unit_is_unspaced(Unit unit);

/* True of whole syllables too. */
static inline bool
code_is_hangul(uint32 code)
{
	return (code >= 0x1100 && code <= 0x11FF) || (code >= 0xA960 && code <= 0xA97F) ||
	       (code >= 0xAC00 && code <= 0xD7FF);
}

#endif
