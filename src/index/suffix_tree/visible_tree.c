/*
 * visible_tree.c
 *	  Looks for visible leaves under a node, and remembers the hidden ones.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/suffix_tree/visible_tree.h"

VisibleTree
visible_tree_open(Segment *segment, VisibilityCache *visibility_cache)
{
	return (VisibleTree){.tree = tree_open(segment),
	                     .visibility_cache = visibility_cache != NULL &&
	                                                 visibility_cache_survey(visibility_cache) > 0
	                                             ? visibility_cache
	                                             : NULL};
}

void
visible_tree_close(VisibleTree *visible_tree)
{
	if (visible_tree->maybe_visible != NULL)
		pfree(visible_tree->maybe_visible);
	segment_release(visible_tree->tree.segment);
}

static void
note_hidden(VisibleTree *visible_tree, uint32 leaf)
{
	size_t bytes = bitmap_bytes(visible_tree->tree.header.leaves);

	if (visible_tree->maybe_visible == NULL)
		visible_tree->maybe_visible = memset(palloc(bytes), 0xFF, bytes);
	bitmap_clear(visible_tree->maybe_visible, leaf);
}

bool
visible_tree_has_leaves(VisibleTree *visible_tree, const TreeNode *node, uint32 wanted)
{
	uint32 end = node->first_leaf + node->leaves;

	if (visible_tree->visibility_cache == NULL)
		return node->leaves >= wanted;
	for (uint32 leaf = node->first_leaf; wanted > 0; leaf++)
	{
		Span span;

		CHECK_FOR_INTERRUPTS();
		if (visible_tree->maybe_visible != NULL)
			leaf = bitmap_next(visible_tree->maybe_visible, leaf, end);
		if (leaf >= end)
			return false;
		if (visibility_cache_sees(visible_tree->visibility_cache,
		                          texts_locate(visible_tree->tree.segment,
		                                       tree_leaf(&visible_tree->tree, leaf), 0, &span)))
			wanted--;
		else
			note_hidden(visible_tree, leaf);
	}
	return true;
}
