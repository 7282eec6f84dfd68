/*
 * layout.h
 *	  The streams of a segment of the sieve access method. Words are numbered in byte order.
 */
#ifndef SIEVE_INDEX_SIEVE_LAYOUT_H
#define SIEVE_INDEX_SIEVE_LAYOUT_H

#include "kernel/score.h"

#define SIEVE_KIND 2
#define SIEVE_VERSION 2

enum
{
	/*
	 * For each word: all its blocks but the last; the varint number of its rows; if it has several
	 * blocks, the varints of each one's last row (as a step), length and best Grade; and then the
	 * last block. A block is the PFOR steps between rows, the PFOR counts less one, the PFOR field
	 * masks XOR content's, a byte for each Grade's level, and the varint steps between positions.
	 */
	SIEVE_POSTINGS = 1,
	SIEVE_SPELLINGS, /* a zero byte before each word and after the last */
	SIEVE_ENTRIES,   /* a WordRecord for each word, and one more */

	/*
	 * The radix tree, children before parents. A node is the varint length of its label, the label
	 * without the first byte, and these varints: its children; the rows that have its word, or 0;
	 * if it has children, the most rows of any word under it; and for each child, the first byte,
	 * the distance back to it, and the words under it.
	 */
	SIEVE_TREE,

	/*
	 * The spellings are cut into slabs. For each there is an array of the offsets at which a word
	 * has MIN_SUFFIX bytes left, other than its start, sorted by what follows and bit-packed.
	 */
	SIEVE_SUFFIXES,
	SIEVE_SLABS, /* a Slab for each */

	/* uint32: twice the words of a row that is one part of content; or twice an offset, plus 1 */
	SIEVE_ROW_LENGTHS,

	/*
	 * At such an offset, varints: the number of parts, and for each its 8 * words + 4 * is named +
	 * field, and then the offset of any name. A name is its varint length and its UTF-8.
	 */
	SIEVE_PARTS,
	SIEVE_HEADER
};

#define POSTINGS_PER_BLOCK 128
#define MIN_SUFFIX 3

typedef struct WordRecord
{
	uint32 spelling; /* the offset of the zero byte before it */
	uint32 postings; /* the offset of its number of rows */
} WordRecord;

typedef struct Slab
{
	uint64 suffixes_offset;
	uint32 suffix_count; /* SLAB_UNSORTED if it is one word, too long to be worth sorting */
	uint32 start;
	uint32 length; /* from a zero byte through a zero byte */
	uint32 unused;
} Slab;

#define SLAB_UNSORTED PG_UINT32_MAX

typedef struct SieveHeader
{
	uint64 postings;
	uint32 words;
	uint32 root; /* its offset in the tree */
} SieveHeader;

StaticAssertDecl(sizeof(WordRecord) == 8 && sizeof(Slab) == 24 && sizeof(SieveHeader) == 16,
                 "these layouts are stored on disk");

/* A score rounded up: how far its field is above content, over one of 256 levels of boost. */
typedef uint16 Grade;

#define GRADE_LEVELS 256
#define LEVEL_STEP (SCORE_MAX_BOOST / GRADE_LEVELS)

static inline Grade
make_grade(Field field, unsigned level)
{
	return (Grade) ((FIELD_CONTENT - field) * GRADE_LEVELS + level);
}

static inline Field
grade_field(Grade grade)
{
	return (Field) (FIELD_CONTENT - grade / GRADE_LEVELS);
}

static inline uint8
score_level(uint64 score, Field field)
{
	return (uint8) ((score - score_base(field) - 1) / LEVEL_STEP);
}

static inline uint64
grade_score(Grade grade)
{
	return score_base(grade_field(grade)) + (grade % GRADE_LEVELS + 1) * LEVEL_STEP;
}

/* Of a mask that is not empty. */
static inline Field
best_field(unsigned fields)
{
	return (Field) __builtin_ctz(fields);
}

#endif
