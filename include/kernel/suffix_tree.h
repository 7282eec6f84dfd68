/*
 * suffix_tree.h
 *	  Builds a generalized suffix tree in memory, over characters.
 *
 * The text is rows of UTF-8 with a zero byte before each and after the last. Every character
 * starts a suffix, which runs to its row's end and is a leaf. Leaves are kept in sorted order and
 * have no records of their own, so the leaves under a node are a range. Those of the range that no
 * child node covers hang from the node itself.
 */
#ifndef SIEVE_KERNEL_SUFFIX_TREE_H
#define SIEVE_KERNEL_SUFFIX_TREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Nodes are numbered so that siblings are consecutive and come before their parent. */
typedef struct TreeNode
{
	uint32_t first_leaf;
	uint32_t leaves;
	uint32_t depth; /* the bytes of its string */
	uint32_t first_child;
	uint32_t link; /* the node of its string without the first character */
	uint32_t children : 24;
	uint32_t first_byte : 8; /* of the edge that leads to it */
} TreeNode;

/* The most memory that a build takes for each byte of text, the text included. */
#define SUFFIX_TREE_BUILD_BYTES 46

typedef struct SuffixTree
{
	/* Given. */
	const char *text;
	uint32_t length;
	bool joins_opaque; /* see utf8_starts_character() */
	bool (*sort)(const char *text, uint32_t length, uint32_t *suffixes); /* all of them, by bytes */
	void *(*allocate)(size_t bytes);
	void (*release)(void *memory);
	void (*pause)(void); /* called now and then; it need not return */

	/* Made. */
	uint32_t *leaves; /* offsets in the text */
	uint32_t leaf_count;
	uint64_t *run_starts; /* a bit for each leaf that has another character before it than the last,
	                         or none */
	TreeNode *nodes;      /* the root is last */
	uint32_t node_count;
	uint32_t max_depth;
} SuffixTree;

/* False if the sort failed. */
extern bool suffix_tree_build(SuffixTree *tree);

#endif
