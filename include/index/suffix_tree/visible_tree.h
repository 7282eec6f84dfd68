/*
 * visible_tree.h
 *	  A suffix tree as a snapshot sees it.
 */
#ifndef SIEVE_INDEX_SUFFIX_TREE_VISIBLE_TREE_H
#define SIEVE_INDEX_SUFFIX_TREE_VISIBLE_TREE_H

#include "am/functions/visibility_cache.h"
#include "index/suffix_tree/suffix_tree.h"

typedef struct VisibleTree
{
	Tree tree;
	VisibilityCache *visibility_cache; /* NULL if every row is visible */
	uint64 *maybe_visible;             /* a bit for each leaf; NULL until one is found hidden */
} VisibleTree;

/* With no cache, hidden rows count like any other. */
extern VisibleTree visible_tree_open(Segment *segment, VisibilityCache *visibility_cache);

extern void visible_tree_close(VisibleTree *visible_tree);

/* Whether a node has that many visible leaves. */
extern bool visible_tree_has_leaves(VisibleTree *visible_tree, const TreeNode *node, uint32 wanted);

#endif
