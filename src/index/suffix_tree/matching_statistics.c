/*
 * matching_statistics.c
 *	  Slides a match along another text, over the part of a tree that has visible leaves.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/suffix_tree/matching_statistics.h"

MatchCursor
match_cursor_start(VisibleTree *visible_tree, Slice text)
{
	return (MatchCursor){.visible_tree = visible_tree,
	                     .rest = text,
	                     .above = visible_tree->tree.root,
	                     .below = visible_tree->tree.root};
}

void
match_cursor_extend(MatchCursor *cursor, size_t limit)
{
	const Tree *tree = &cursor->visible_tree->tree;

	while (cursor->matched < limit)
	{
		Slice ahead = {cursor->rest.bytes + cursor->matched, limit - cursor->matched};
		TreeNode child;

		if (cursor->matched == cursor->above.depth)
		{
			if (!tree_child(tree, &cursor->above, ahead, &child) ||
			    !visible_tree_has_leaves(cursor->visible_tree, &child, 1))
				return;
			cursor->below = child;
		}
		ahead.length = Min(ahead.length, cursor->below.depth - cursor->matched);
		ahead.length = tree_shared_bytes(
			tree, tree_leaf(tree, cursor->below.first_leaf) + (uint32) cursor->matched, ahead);
		cursor->matched += ahead.length;
		cursor->characters += charset_count(ahead);
		if (cursor->matched < cursor->below.depth)
			return;
		cursor->above = cursor->below;
	}
}

void
match_cursor_advance(MatchCursor *cursor)
{
	const Tree *tree = &cursor->visible_tree->tree;
	size_t dropped = charset_first_length(cursor->rest);

	CHECK_FOR_INTERRUPTS();
	cursor->rest = slice_from(cursor->rest, dropped);
	if (cursor->matched == 0)
		return;
	segment_require(tree->segment, cursor->matched >= dropped, "a node ends inside a character");
	cursor->matched -= dropped;
	cursor->characters--;
	if (cursor->above.depth > 0)
	{
		uint32 depth = cursor->above.depth;

		cursor->above = tree_node(tree, cursor->above.link);
		segment_require(tree->segment, cursor->above.depth + dropped == depth,
		                "a suffix link leads to the wrong depth");
	}

	/*
	 * What is left of the match is in the tree, so a character of each edge is enough to find it.
	 */
	for (cursor->below = cursor->above; cursor->below.depth < cursor->matched;)
	{
		cursor->above = cursor->below;
		segment_require(tree->segment,
		                tree_child(tree, &cursor->above,
		                           slice_from(cursor->rest, cursor->above.depth), &cursor->below),
		                "a suffix link leads to the wrong node");
	}
	if (cursor->below.depth == cursor->matched)
		cursor->above = cursor->below;
}
