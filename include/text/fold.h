/*
 * fold.h
 *	  What each character folds to, for words and for index keys.
 *
 * For words, a character becomes zero or more units (units.h).
 *
 * For index keys it becomes zero or more "key bytes". That fold ignores context, so the key
 * text of a substring is a substring of the key text, and it is coarser than both the word
 * fold and every collation's lower(). One set of keys can thus filter for LIKE, ILIKE and @@@.
 */
#ifndef SIEVE_TEXT_FOLD_H
#define SIEVE_TEXT_FOLD_H

#include "kernel/utf8.h"
#include "text/charset.h"
#include "text/units.h"

/* Why comparing bytes, ignoring ASCII case, may not be enough where a character occurs. */
typedef enum Trait
{
	TRAIT_CASED,    /* lower() may change it or its neighbour */
	TRAIT_UNFOLDED, /* the word fold may change it or its neighbour */
	TRAIT_UNKNOWN,  /* not in our tables, so not even its key bytes bound what lower() does */
	TRAIT_UNSPACED  /* part of a phrase that separators may interrupt */
} Trait;

#define TRAIT_COUNT 4
#define TRAIT_BIT(trait) (1U << (trait))

typedef enum KeyKind
{
	KEY_ALL,     /* every character */
	KEY_UNSPACED /* only the scripts that are written without spaces */
} KeyKind;

#define FOLD_MAX_KEY_BYTES (2 * FOLD_MAX_UNITS)

typedef struct Folded
{
	const Unit *units;   /* NULL until the entry is filled */
	const char *keys[2]; /* by KeyKind; padded, so four bytes can always be read */
	uint8 key_lengths[2];
	uint8 unit_count;
	uint8 traits;
} Folded;

#define FOLD_PAGE_SIZE 128

extern Folded *fold_pages[UNICODE_LIMIT / FOLD_PAGE_SIZE];
extern const Folded *fold_compute(uint32 code);

static inline const Folded *
fold_character(uint32 code)
{
	const Folded *page = fold_pages[code / FOLD_PAGE_SIZE];

	if (likely(page != NULL && page[code % FOLD_PAGE_SIZE].units != NULL))
		return &page[code % FOLD_PAGE_SIZE];
	return fold_compute(code);
}

/* The trait bits of all the characters together. */
extern unsigned fold_traits(Slice text);

/* The version of the Unicode tables, as major * 10000 + minor * 100 + update. */
extern uint32 fold_unicode_version(void);

#endif
