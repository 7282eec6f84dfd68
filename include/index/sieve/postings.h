/*
 * postings.h
 *	  The rows that have a word: writing them in blocks, and reading them back.
 */
#ifndef SIEVE_INDEX_SIEVE_POSTINGS_H
#define SIEVE_INDEX_SIEVE_POSTINGS_H

#include "index/sieve/layout.h"
#include "store/writer.h"

typedef struct Posting
{
	uint32 row;
	uint32 count;
	uint8 fields;
	uint8 level;
	Slice positions; /* as they are stored */
} Posting;

typedef struct PostingBlock
{
	int size;
	uint64 positions; /* their offset, when it has been read */
	uint32 rows[POSTINGS_PER_BLOCK];
	uint32 counts[POSTINGS_PER_BLOCK];
	uint32 fields[POSTINGS_PER_BLOCK];
	uint8 levels[POSTINGS_PER_BLOCK];
} PostingBlock;

typedef struct Skip
{
	uint32 first_row; /* no row of the block is lower */
	uint32 last_row;
	uint32 offset;
	Grade best;
	uint8 size;
} Skip;

typedef VECTOR(Skip) SkipVector;

typedef struct PostingsWriter
{
	Writer *writer;
	PostingBlock block;
	ByteVector positions;
	ByteVector skips;
	uint32 next_row; /* the one after the last block */
	uint32 rows;
} PostingsWriter;

extern void postings_writer_init(PostingsWriter *postings, Writer *writer);
extern void postings_add(PostingsWriter *postings, Posting posting);

/* Returns the offset for the word's WordRecord, and the number of its rows. */
extern uint32 postings_end_word(PostingsWriter *postings, uint32 *rows);

/* Lists a word's blocks and returns its rows. A lone block gets the loosest of bounds. */
extern uint32 postings_read_skips(Segment *segment, uint32 offset, SkipVector *skips);
extern void postings_read_block(Segment *segment, Skip skip, PostingBlock *block);

/* The offset after that many stored positions. */
extern uint64 postings_skip_positions(Segment *segment, uint64 offset, uint64 count);

/* Reads a posting's positions, all below the row's length, and moves the offset past them. */
extern void postings_read_positions(Segment *segment, uint64 *offset, uint32 count,
                                    uint32 row_length, Uint32Vector *positions);

static inline Grade
block_grade(const PostingBlock *block, int index)
{
	return make_grade(best_field(block->fields[index]), block->levels[index]);
}

#endif
