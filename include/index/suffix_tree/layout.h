/*
 * layout.h
 *	  The streams of a suffix_tree segment: its text, and the arrays of kernel/suffix_tree.h.
 */
#ifndef SIEVE_INDEX_SUFFIX_TREE_LAYOUT_H
#define SIEVE_INDEX_SUFFIX_TREE_LAYOUT_H

#include "am/stored_text.h"

#define TREE_KIND 4
#define TREE_VERSION 1

enum
{
	TREE_LEAVES = TEXTS_END, /* bit-packed offsets in the text */
	TREE_RUN_STARTS,         /* uint64: a bit for each leaf */
	TREE_NODES,              /* bit-packed: each NodeField of each node */
	TREE_HEADER
};

typedef enum NodeField
{
	NODE_FIRST_BYTE,
	NODE_FIRST_LEAF,
	NODE_LEAVES,
	NODE_DEPTH,
	NODE_FIRST_CHILD,
	NODE_CHILDREN,
	NODE_LINK
} NodeField;

#define NODE_FIELDS 7

typedef struct TreeHeader
{
	uint32 leaves;
	uint32 nodes;   /* the root is the last */
	uint32 deepest; /* the node with the most characters; of several, the first in sorted order */
	uint8 leaf_width;
	uint8 widths[NODE_FIELDS]; /* in bits: only what this segment's largest values need */
} TreeHeader;

StaticAssertDecl(sizeof(TreeHeader) == 20, "TreeHeader is stored on disk");

#endif
