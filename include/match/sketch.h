/*
 * sketch.h
 *	  A few bytes of a word, by which a term can turn most words down at once.
 */
#ifndef SIEVE_MATCH_SKETCH_H
#define SIEVE_MATCH_SKETCH_H

#include "text/pieces.h"

/* The parts of a word's sketch. */
#define SKETCH_FIRST 0xFF
#define SKETCH_SECOND 0xFF00
#define SKETCH_LAST 0xFF0000
#define SKETCH_PIECES 0x1000000
#define SKETCH_IS_PIECE 0x2000000

#define SKETCH_NEVER PG_UINT32_MAX

/* A word may match if it agrees with the start, or with the end, or has the last bit. */
typedef struct TermSketch
{
	uint32 start_mask;
	uint32 start;
	uint32 end; /* its last byte, in place; or SKETCH_NEVER */
	uint32 pieces;
} TermSketch;

/* Of a word that is not empty. */
static inline uint32
word_sketch(Slice word, bool may_have_pieces)
{
	const uint8 *bytes = (const uint8 *) word.bytes;

	return bytes[0] | (word.length > 1 ? bytes[1] << 8 : 0) | bytes[word.length - 1] << 16 |
	       (may_have_pieces ? SKETCH_PIECES : 0);
}

static inline uint32
key_sketch(WordKey key)
{
	return word_sketch(key.word, !key.is_piece && key_may_have_pieces(key)) |
	       (key.is_piece ? SKETCH_IS_PIECE : 0);
}

static inline bool
sketches_agree(TermSketch term, uint32 word)
{
	return ((word & term.start_mask) == term.start) | ((word & SKETCH_LAST) == term.end) |
	       ((word & term.pieces) != 0);
}

/* Agrees with every word that one of several terms does, and with a few more. */
typedef struct SketchSet
{
	uint32 seconds[UINT8_MAX + 1]; /* by the first byte, a bit for the second modulo 32 */
	bool lasts[UINT8_MAX + 1];
	uint32 pieces;
} SketchSet;

static inline void
sketch_set_add(SketchSet *set, TermSketch term)
{
	if (term.start_mask == 0)
		memset(set->seconds, 0xFF, sizeof(set->seconds));
	set->seconds[term.start & SKETCH_FIRST] |=
		term.start_mask & SKETCH_SECOND ? 1U << (term.start >> 8) % 32 : PG_UINT32_MAX;
	if (term.end != SKETCH_NEVER)
		set->lasts[term.end >> 16] = true;
	set->pieces |= term.pieces;
}

static inline bool
sketch_set_agrees(const SketchSet *set, uint32 word)
{
	return (set->seconds[word & SKETCH_FIRST] >> (word >> 8) % 32 & 1) |
	       set->lasts[(word & SKETCH_LAST) >> 16] | ((word & set->pieces) != 0);
}

#endif
