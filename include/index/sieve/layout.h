/*
 * layout.h
 *	  The streams of a segment of the sieve access method. Words are numbered in byte order.
 */
#ifndef SIEVE_INDEX_SIEVE_LAYOUT_H
#define SIEVE_INDEX_SIEVE_LAYOUT_H

#include "kernel/relevance.h"

#define SIEVE_KIND 2
#define SIEVE_VERSION 2

enum
{
	/*
	 * For each word: all its blocks but the last; the varint number of its rows; if it has several
	 * blocks, a StoredSkip for each; and then the last block. A block is the PFOR steps between
	 * rows, the PFOR counts less one, the PFOR Spreads, a byte for each Grade's level, and the
	 * varint steps between positions.
	 */
	SIEVE_POSTINGS = 1,
	SIEVE_SPELLINGS, /* a zero byte before each word and after the last */
	SIEVE_ENTRIES,   /* a WordRecord for each word, and one more */

	/*
	 * The radix tree, children before parents. A node is the varint length of its label, the label
	 * without the first byte, and the varints of its number of children and of the rows that have
	 * its word, or 0. With children it goes on: the varint of the most rows of any word under it; a
	 * byte of two widths in bytes, less one, in 2 bits each; each child's first byte; and for each
	 * child, in those widths, the distance back to it and the words under it and those before it.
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

	/* A SieveHeader, and for each field that any row has, each row's size_of_length() in it. */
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

typedef struct FieldTotals
{
	uint64 words[FIELD_COUNT];
	uint32 rows[FIELD_COUNT]; /* that have any */
	uint32 rows_with_words;
} FieldTotals;

typedef struct SieveHeader
{
	FieldTotals totals;
	uint64 postings;
	uint32 words;
	uint32 root; /* its offset in the tree */
} SieveHeader;

typedef struct StoredSkip
{
	uint32 last_row;
	uint32 offset;
	uint32 bounds; /* the best Grade, and above it an impact for each field */
} StoredSkip;

#define GRADE_BITS 10

/*
 * An impact bounds count * length_factor() over a block, for the segment's own mean length. 0 is
 * none, and the others are in steps of an eighth of an octave, the last standing for any more.
 */
#define IMPACT_BITS 7
#define MAX_IMPACT ((1U << IMPACT_BITS) - 1)
#define IMPACT_MASK(field) (MAX_IMPACT << (GRADE_BITS + IMPACT_BITS * (field)))

/*
 * How a posting's count falls into fields: a bit for having none in the content, 3 bits for those
 * in the title, and 8 for those in headings. The highest number stands for any more.
 */
typedef uint16 Spread;

#define SPREAD_LIMIT (1 << 12)
#define SPREAD_MAX_TITLE 7
#define SPREAD_MAX_HEADING 255

StaticAssertDecl(sizeof(WordRecord) == 8 && sizeof(Slab) == 24 && sizeof(SieveHeader) == 56 &&
                     sizeof(StoredSkip) == 12,
                 "these layouts are stored on disk");

/* A score rounded up: how far its field is above content, over one of 256 levels of boost. */
typedef uint16 Grade;

#define GRADE_LEVELS 256
#define LEVEL_STEP ((SCORE_MAX_BOOST - SCORE_FOLLOWS) / GRADE_LEVELS)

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

static inline Spread
make_spread(const uint32 counts[FIELD_COUNT])
{
	return (Spread) ((counts[FIELD_CONTENT] == 0) |
	                 Min(counts[FIELD_TITLE], SPREAD_MAX_TITLE) << 1 |
	                 Min(counts[FIELD_HEADING], SPREAD_MAX_HEADING) << 4);
}

/* A bit for each field. */
static inline unsigned
spread_fields(uint32 spread)
{
	return ((spread & SPREAD_MAX_TITLE << 1) != 0) << FIELD_TITLE |
	       (spread >> 4 != 0) << FIELD_HEADING | (~spread & 1) << FIELD_CONTENT;
}

/* At least the occurrences in each field. */
static inline void
spread_counts(uint32 spread, uint32 count, uint32 counts[FIELD_COUNT])
{
	uint32 title = spread >> 1 & SPREAD_MAX_TITLE;
	uint32 heading = spread >> 4;

	counts[FIELD_TITLE] = title == SPREAD_MAX_TITLE ? count : title;
	counts[FIELD_HEADING] = heading == SPREAD_MAX_HEADING ? count : heading;
	counts[FIELD_CONTENT] = spread & 1 ? 0 : count - title - heading;
}

/* Of a mask that is not empty. */
static inline Field
best_field(unsigned fields)
{
	return (Field) __builtin_ctz(fields);
}

#endif
