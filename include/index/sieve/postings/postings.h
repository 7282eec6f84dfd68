/*
 * postings.h
 *	  The rows that have a word: writing them in blocks, and reading them back.
 */
#ifndef SIEVE_INDEX_SIEVE_POSTINGS_POSTINGS_H
#define SIEVE_INDEX_SIEVE_POSTINGS_POSTINGS_H

#include "index/sieve/postings/row_sizes.h"
#include "kernel/pfor.h"

/* Where a key's postings are. */
typedef struct Postings
{
	uint32 rows; /* 0 if there is no such key */
	uint32 offset;
} Postings;

/* Consecutive rows of a segment. */
typedef struct RowRange
{
	uint32 from;
	uint32 to; /* the one after the last */
} RowRange;

typedef struct Posting
{
	uint32 row;
	uint32 count;
	Spread spread;
	const uint32 *positions;
} Posting;

/* A block is decoded only as far as it is needed. */
typedef enum BlockStage
{
	BLOCK_OPENED,
	BLOCK_HAS_COUNTS, /* and spreads, and any sizes */
	BLOCK_HAS_FIRSTS
} BlockStage;

/* How far a reader has come among the gaps of a block. */
typedef struct GapCursor
{
	int posting;
	uint64 before; /* the gaps of the postings before that */
	uint64 total;
	uint64 group;  /* of PFOR_MAX_COUNT */
	uint64 offset; /* of that group */
	bool is_decoded;
} GapCursor;

typedef struct PostingBlock
{
	Segment *segment;
	int size;
	BlockStage stage;
	uint32 offset;
	uint64 unread; /* the offset of what the next stage reads */
	GapCursor gap_cursor;
	uint32 rows[POSTINGS_PER_BLOCK];
	uint32 counts[POSTINGS_PER_BLOCK];
	uint32 spreads[POSTINGS_PER_BLOCK];
	uint32 sizes[POSTINGS_PER_BLOCK]; /* only the low byte counts */
	uint32 firsts[POSTINGS_PER_BLOCK];
	uint32 gaps[PFOR_MAX_COUNT];
} PostingBlock;

typedef struct Skip
{
	uint32 first_row; /* no row of the block is lower */
	uint32 last_row;
	uint32 offset;
	uint32 bounds; /* as in a StoredSkip */
	uint32 size;
} Skip;

typedef VECTOR(Skip) SkipVector;

typedef struct PostingsWriter
{
	Writer *writer;
	const RowSizes *sizes;
	PostingBlock block;
	Uint32Vector gaps;
	VECTOR(StoredSkip) skips;
	uint32 next_row; /* the one after the last block */
	uint32 rows;
	bool is_pool; /* so its postings have no positions */
} PostingsWriter;

extern void postings_writer_init(PostingsWriter *postings, Writer *writer, const RowSizes *sizes);
extern void postings_add(PostingsWriter *postings, Posting posting);

/* It writes nothing for a key with no rows. */
extern Postings postings_end_key(PostingsWriter *postings);

/* What a block's StoredSkip has to say of it. It has its first positions. */
extern uint32 postings_block_bounds(const PostingBlock *block, const RowSizes *sizes);

/* Lists a key's blocks, up to a number of them. A lone block gets the loosest of bounds. */
extern void postings_read_skips(Segment *segment, Postings postings, uint32 at_most,
                                SkipVector *skips);

/* How many of a key's rows lie in the range, if they are spread evenly. */
static inline uint32
postings_expected_in(const Segment *segment, uint32 rows, RowRange range)
{
	return (uint32) ((uint64) rows * (range.to - range.from) / segment->rows);
}

static inline bool
postings_have_sizes(const Segment *segment)
{
	return segment->rows >= LARGE_SEGMENT_ROWS;
}

/* Decodes a block's rows. */
extern void block_open(PostingBlock *block, Segment *segment, const Skip *skip);

/* For its positions. This does nothing if the block is the one at hand; its size starts as 0. */
extern void block_open_without_rows(PostingBlock *block, Segment *segment, uint32 offset, int size);
extern void block_advance(PostingBlock *block, BlockStage stage);

static inline void
block_require(PostingBlock *block, BlockStage stage)
{
	if (block->stage < stage)
		block_advance(block, stage);
}

/* Reads a posting's positions, all below the row's length. It is quickest in ascending order. */
extern void block_read_positions(PostingBlock *block, int index, uint32 row_length,
                                 Uint32Vector *positions);

/* The index of the first posting from that row on; the block's size if there is none. */
static inline int
block_search(const PostingBlock *block, uint32 row)
{
	const uint32 *low = block->rows;

	if (row <= block->rows[0])
		return 0;
	if (row > block->rows[block->size - 1])
		return block->size;
	for (int count = block->size; count > 1; count -= count / 2)
		low += low[count / 2] < row ? count / 2 : 0;
	return (int) (low - block->rows) + 1;
}

static inline bool
skip_overlaps(const Skip *skip, RowRange range)
{
	return skip->last_row >= range.from && skip->first_row < range.to;
}

static inline Grade
skip_grade(const Skip *skip)
{
	Grade grade = skip->bounds & ((1 << GRADE_BITS) - 1);

	return Min(grade, make_grade(FIELD_TITLE, GRADE_LEVELS - 1));
}

static inline uint32
bounds_impact(uint32 bounds, Field field)
{
	return bounds >> (GRADE_BITS + IMPACT_BITS * field) & MAX_IMPACT;
}

static inline bool
bounds_have_only_content(uint32 bounds)
{
	return (bounds & (IMPACT_MASK(FIELD_TITLE) | IMPACT_MASK(FIELD_HEADING))) == 0;
}

/* The first that has the row or a later one; the end of the vector if none does. */
static inline const Skip *
skips_reaching(const SkipVector *skips, uint32 row)
{
	const Skip *low = skips->items;
	size_t count = skips->count;

	for (; count > 1; count -= count / 2)
		low += low[count / 2 - 1].last_row < row ? count / 2 : 0;
	return low + (count > 0 && low->last_row < row);
}

#endif
