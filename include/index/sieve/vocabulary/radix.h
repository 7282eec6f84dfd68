/*
 * radix.h
 *	  The radix tree over a segment's keys, which are spelled nowhere else.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_RADIX_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_RADIX_H

#include "index/sieve/postings/postings.h"
#include "kernel/levenshtein.h"
#include "store/spool.h"

typedef struct RadixWriter RadixWriter;

/* Takes the keys in order. radix_finish() returns the root's offset. */
extern RadixWriter *radix_writer_create(Spool *spool, int list);

/* Returns how many bytes the key shares with the one before. */
extern size_t radix_add(RadixWriter *writer, Slice key, Postings postings);
extern uint32 radix_finish(RadixWriter *writer);

/* A node, and the keys under it, which have consecutive numbers. */
typedef struct Branch
{
	uint32 offset;
	uint32 first_key;
	uint32 keys;
	uint32 base; /* the offset of the postings of its parent's first key */
} Branch;

typedef struct RadixNode
{
	Branch branch;
	Postings postings; /* of the branch's first key. It has no rows unless that is its own */
	uint32 most_rows;
	uint32 children;
	uint8 back_width;
	uint8 keys_width;

	/* These last until the tree is next read. The table starts with the children's bytes. */
	Slice label;
	const char *table;
} RadixNode;

extern void radix_read_node(Segment *segment, Branch branch, RadixNode *node);

/* This one lasts. */
extern void radix_read_root(Segment *segment, Branch branch, RadixNode *root);

/* Children lie before their parent and share out its keys, so no damage makes a walk endless. */
static inline Branch
radix_child(Segment *segment, const RadixNode *node, uint32 number)
{
	size_t width = node->back_width + node->keys_width;
	const char *entry = node->table + node->children + number * width;
	uint32 back = bits_unpack(entry, 0, 8 * node->back_width);
	uint32 through = bits_unpack(entry + node->back_width, 0, 8 * node->keys_width);
	uint32 before = number > 0 ? bits_unpack(entry - node->keys_width, 0, 8 * node->keys_width) : 0;
	uint32 own = node->postings.rows > 0;

	segment_require(segment,
	                back > 0 && back <= node->branch.offset && before < through &&
	                    (uint64) through + own <= node->branch.keys,
	                "a node of the word tree is invalid");
	return (Branch){node->branch.offset - back, node->branch.first_key + own + before,
	                through - before, node->postings.offset};
}

/* A child mostly lies on its parent's page, and its siblings can be fetched at the same time. */
static inline void
radix_prefetch(const Segment *segment, Branch branch)
{
	const Stream *tree = &segment->streams[SIEVE_TREE];

	if (stream_has_at_hand(tree, branch.offset, 1))
		__builtin_prefetch(tree->window + (branch.offset - tree->window_start));
}

/* Where a walk down the tree by some bytes has come to. */
typedef struct Descent
{
	RadixNode node;
	size_t depth; /* the bytes before the node's label */
} Descent;

/* Finds the branch of the keys that start with a prefix. False if there are none. */
extern bool radix_descend(Segment *segment, const RadixNode *root, Slice prefix, Descent *descent);

/* Those of the prefix itself, which it has come to. */
static inline Postings
descent_postings(const Descent *descent, Slice prefix)
{
	return descent->depth + descent->node.label.length == prefix.length ? descent->node.postings
	                                                                    : (Postings){0};
}

/*
 * For each length, sets about how many rows have that much of a text as a word. Returns the branch
 * of the keys that start with all of it, and notes whether a word goes on from part of it with a
 * joiner.
 */
extern Branch radix_count_starts(Segment *segment, const RadixNode *root, Slice text, uint32 *rows,
                                 bool *passes_joiner);

typedef struct NearWords
{
	const Levenshtein *automaton;
	uint32 min_rows;
	uint8 first_byte; /* or 0 for any */
	bool may_go_on;   /* after a start that the automaton accepts */
} NearWords;

/* Appends the numbers of such words' keys, reading no branch that has none. */
extern void radix_find_near(Segment *segment, Branch root, NearWords wanted, Uint32Vector *words);

/* Whether the word or piece of a wanted key may start so. */
typedef bool (*MayStart)(const void *state, Slice bytes);

/* A branch that a cursor has yet to visit. */
typedef struct Unvisited
{
	Branch branch;
	uint32 depth; /* the bytes of the key before its own */
	int byte;     /* its own before its label; -1 if it has none */
} Unvisited;

/* Goes through keys in order. */
typedef struct RadixCursor
{
	/* The key at hand. */
	ByteVector key;
	uint32 number;
	Postings postings;

	/* The caller may set these after a start. */
	uint32 from; /* keys with lower numbers are passed over; it may rise at any time */
	bool has_pieces;
	MayStart may_start;
	const void *state;

	Segment *segment;
	VECTOR(Unvisited) stack;
} RadixCursor;

extern void radix_cursor_init(RadixCursor *cursor, Segment *segment);

/* For the keys that start with a prefix. */
extern void radix_cursor_start(RadixCursor *cursor, const RadixNode *root, Slice prefix);
extern bool radix_cursor_next(RadixCursor *cursor);

#endif
