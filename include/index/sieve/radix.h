/*
 * radix.h
 *	  The radix tree over a segment's words.
 */
#ifndef SIEVE_INDEX_SIEVE_RADIX_H
#define SIEVE_INDEX_SIEVE_RADIX_H

#include "index/sieve/layout.h"
#include "kernel/levenshtein.h"
#include "store/spool.h"

typedef struct RadixWriter RadixWriter;

/* Takes the words in order. radix_finish() returns the root's offset. */
extern RadixWriter *radix_writer_create(Spool *spool, int list);
extern void radix_add(RadixWriter *writer, Slice word, uint32 rows);
extern uint32 radix_finish(RadixWriter *writer);

/* A node, and the words under it, which have consecutive numbers. */
typedef struct Branch
{
	uint32 offset;
	uint32 first_word;
	uint32 words;
} Branch;

typedef struct RadixNode
{
	Branch branch;
	uint64 label_offset;
	uint32 label_length;
	uint32 rows; /* of its own word, which is the branch's first; 0 if it has none */
	uint32 most_rows;

	uint32 children;
	uint8 back_width;
	uint8 words_width;
	uint64 table_offset;
} RadixNode;

extern RadixNode radix_read_node(Segment *segment, Branch branch);
extern Branch radix_child(Segment *segment, const RadixNode *node, uint32 number);

/* The branch of the words that start with a prefix; it has no words if there are none. */
extern Branch radix_find_prefix(Segment *segment, Branch root, Slice prefix);

/* The rows that have a word, or 0, and its number. */
extern uint32 radix_find_word(Segment *segment, Branch root, Slice word, uint32 *number);

/*
 * Appends the numbers of the words that the automaton accepts and that many rows have, reading no
 * branch that this rules out. With a first byte that is not 0, they also start with that.
 */
extern void radix_find_near(Segment *segment, Branch root, const Levenshtein *automaton,
                            uint32 min_rows, uint8 first_byte, Uint32Vector *words);

#endif
