/*
 * layout.h
 *	  The streams of a segment of the sieve access method.
 *
 * A segment has postings for each spelling of a word (text/word_key.h), and for each piece of one
 * (text/pieces.h). All those keys are numbered in byte order.
 */
#ifndef SIEVE_INDEX_SIEVE_LAYOUT_H
#define SIEVE_INDEX_SIEVE_LAYOUT_H

#include "kernel/relevance.h"

#define SIEVE_KIND 2
#define SIEVE_VERSION 3

enum
{
	/*
	 * For each key: all its blocks but the last; if it has several, a StoredSkip for each; and then
	 * the last block. A block is PFOR arrays: the steps between rows; the counts less one; the
	 * Spreads, unless the segment has only content; in a large segment, the size of each row's
	 * content; each row's first position; and the gaps before the others, PFOR_MAX_COUNT at a time.
	 */
	SIEVE_POSTINGS = 1,

	/*
	 * Twice the words of a row that is one part of content; or twice an offset, plus 1. They are
	 * packed in one width, and padded to a multiple of eight rows.
	 */
	SIEVE_ROW_LENGTHS,

	/*
	 * At such an offset, varints: the number of parts, and for each its 8 * words + 4 * is named +
	 * field, and then the offset of any name. A name is its varint length and its UTF-8.
	 */
	SIEVE_PARTS,

	/* One stream for each field: each row's size_of_length() in it; or nothing if no row has it. */
	SIEVE_SIZES,

	/*
	 * Signatures of the trigrams inside words, for each chunk of CHUNK_KEYS keys. They are sliced:
	 * for each slab of up to SLAB_CHUNKS chunks, and for each of the SIGNATURE_BITS, a bitmap of
	 * its chunks in whole bytes.
	 *
	 * After those, for each bucket of vocabulary/piece_pairs.h, the set of its chunks as in
	 * kernel/intset.h. Last come the uint32 offsets of those sets, and of their end.
	 */
	SIEVE_INFIXES = SIEVE_SIZES + FIELD_COUNT,

	/*
	 * The radix tree, children before parents. A node is the varint of 4 * the length of its label
	 * + NODE_HAS_CHILDREN + NODE_HAS_KEY, and the label; that leaves out the first byte. Then comes
	 * the varint of the offset of its first key's skips or only block, less that of its parent's.
	 * With a key it goes on with the varint of its rows. And with children: the varint of the most
	 * rows of any key under it; a byte of their number less one; a byte of two widths in bytes,
	 * less one, in 2 bits each; each child's first byte; and for each child, in those widths, the
	 * distance back to it and the keys under it and those before it.
	 */
	SIEVE_TREE,
	SIEVE_HEADER /* a SieveHeader, and then any number of Pools */
};

#define POSTINGS_PER_BLOCK 128

/* From this many rows on, looking a size up would take a page for most postings. */
#define LARGE_SEGMENT_ROWS (1 << 18)

#define NODE_HAS_KEY 1
#define NODE_HAS_CHILDREN 2
#define NODE_FLAG_BITS 2

/* But for its label: four varints, two bytes and a full table. */
#define MAX_NODE_BYTES (4 * 10 + 2 + 256 * (1 + 2 * sizeof(uint32)))

#define CHUNK_KEYS 16
#define SLAB_CHUNKS 4096
#define SIGNATURE_BITS 512

typedef struct FieldTotals
{
	uint64 words[FIELD_COUNT];
	uint32 rows[FIELD_COUNT]; /* that have any */
	uint32 rows_with_words;
} FieldTotals;

typedef struct SieveHeader
{
	FieldTotals totals;
	uint64 postings; /* of the words */
	uint32 words;
	uint32 pieces;
	uint32 root; /* its offset in the tree */
	uint32 pair_buckets;
	uint64 digest; /* XXH3 of the tree, seeded by digest_posting() of every key's postings */
} SieveHeader;

/*
 * The postings of all the longer words that start with one or two letters, added up. They lie among
 * those of the keys, and have zeros for sizes and first positions, and no gaps.
 */
#define POOL_LETTERS 2

typedef struct Pool
{
	char letters[POOL_LETTERS * 4]; /* padded with zeros */
	uint32 rows;
	uint32 offset;
} Pool;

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

StaticAssertDecl(sizeof(SieveHeader) == 72 && sizeof(StoredSkip) == 12 && sizeof(Pool) == 16,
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

/* Of the occurrences of two words together. */
static inline Spread
spread_sum(Spread a, Spread b)
{
	return (
		Spread) ((a & b & 1) |
	             Min((a >> 1 & SPREAD_MAX_TITLE) + (b >> 1 & SPREAD_MAX_TITLE), SPREAD_MAX_TITLE)
	                 << 1 |
	             Min((a >> 4) + (b >> 4), SPREAD_MAX_HEADING) << 4);
}

/* Whether spread_counts() gives the occurrences themselves. */
static inline bool
spread_is_exact(uint32 spread)
{
	return (spread >> 1 & SPREAD_MAX_TITLE) < SPREAD_MAX_TITLE && spread >> 4 < SPREAD_MAX_HEADING;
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

/*
 * At least a posting's score as a query by itself, from its first position in the row and the
 * row's sizes. If those are NULL, the position has to count from the start of the best field.
 */
static inline Grade
posting_grade(uint32 spread, uint32 count, uint32 first, const uint8 *sizes)
{
	Evidence evidence = {.field = best_field(spread_fields(spread)),
	                     .count = count,
	                     .field_length = first + 1,
	                     .query_words = 1};
	uint64 in_others = 0;

	for (Field field = 0; sizes != NULL && field < FIELD_COUNT; field++)
	{
		evidence.row_length += length_of_size(sizes[field]);
		if (field == evidence.field)
			evidence.field_length = length_of_size(sizes[field]);
		else
			in_others +=
				sizes[field] < UINT8_MAX ? length_of_size(sizes[field] + 1) - 1 : PG_UINT32_MAX;
	}
	evidence.position = (uint32) (first - Min(first, in_others));
	return make_grade(evidence.field, score_level(score_word(evidence), evidence.field));
}

#endif
