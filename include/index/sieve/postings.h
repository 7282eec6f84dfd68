/*
 * postings.h
 *	  The rows that have a word: writing them in blocks, and reading them back.
 */
#ifndef SIEVE_INDEX_SIEVE_POSTINGS_H
#define SIEVE_INDEX_SIEVE_POSTINGS_H

#include "index/sieve/row_sizes.h"

typedef struct Posting
{
	uint32 row;
	uint32 count;
	Spread spread;
	uint8 level;
	Slice positions; /* as they are stored */
} Posting;

typedef struct PostingBlock
{
	int size;
	uint64 positions; /* their offset, when it has been read */
	uint32 rows[POSTINGS_PER_BLOCK];
	uint32 counts[POSTINGS_PER_BLOCK];
	uint32 spreads[POSTINGS_PER_BLOCK];
	uint8 levels[POSTINGS_PER_BLOCK];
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
	ByteVector positions;
	VECTOR(StoredSkip) skips;
	uint32 next_row; /* the one after the last block */
	uint32 rows;
} PostingsWriter;

extern void postings_writer_init(PostingsWriter *postings, Writer *writer, const RowSizes *sizes);
extern void postings_add(PostingsWriter *postings, Posting posting);

/* Returns the offset for the word's WordRecord, and the number of its rows. */
extern uint32 postings_end_word(PostingsWriter *postings, uint32 *rows);

extern uint32 postings_count_rows(Segment *segment, uint32 offset);

/* Lists a word's blocks and returns its rows. A lone block gets the loosest of bounds. */
extern uint32 postings_read_skips(Segment *segment, uint32 offset, SkipVector *skips);
extern void postings_read_block(Segment *segment, Skip skip, PostingBlock *block);

/* The offset after that many stored positions. */
extern uint64 postings_skip_positions(Segment *segment, uint64 offset, uint64 count);

/* Reads a posting's positions, all below the row's length, and moves the offset past them. */
extern void postings_read_positions(Segment *segment, uint64 *offset, uint32 count,
                                    uint32 row_length, Uint32Vector *positions);

/* What a block's StoredSkip has to say of it. */
extern uint32 postings_block_bounds(const PostingBlock *block, const RowSizes *sizes);

static inline Grade
block_grade(const PostingBlock *block, int index)
{
	return make_grade(best_field(spread_fields(block->spreads[index])), block->levels[index]);
}

static inline Grade
skip_grade(const Skip *skip)
{
	Grade grade = skip->bounds & ((1 << GRADE_BITS) - 1);

	return Min(grade, make_grade(FIELD_TITLE, GRADE_LEVELS - 1));
}

static inline uint32
skip_impact(const Skip *skip, Field field)
{
	return skip->bounds >> (GRADE_BITS + IMPACT_BITS * field) & MAX_IMPACT;
}

/* The first that has the row or a later one; the end of the vector if none does. */
static inline const Skip *
skips_reaching(const SkipVector *skips, uint32 row)
{
	const Skip *low = skips->items;
	const Skip *high = low + skips->count;

	while (low < high)
	{
		const Skip *middle = low + (high - low) / 2;

		if (middle->last_row < row)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

#endif
