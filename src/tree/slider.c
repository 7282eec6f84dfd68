/*
 * slider.c
 *	  Slides a match along another text, over the part of a tree that has visible leaves.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "tree/slider.h"

SeenTree
seen_tree_open(Segment *segment, Sight *sight)
{
	return (SeenTree){.tree = tree_open(segment),
	                  .sight = sight != NULL && sight_survey(sight) > 0 ? sight : NULL};
}

void
seen_tree_close(SeenTree *seen)
{
	if (seen->maybe_visible != NULL)
		pfree(seen->maybe_visible);
	segment_release(seen->tree.segment);
}

static void
note_hidden(SeenTree *seen, uint32 leaf)
{
	size_t bytes = bitmap_bytes(seen->tree.header.leaves);

	if (seen->maybe_visible == NULL)
		seen->maybe_visible = memset(palloc(bytes), 0xFF, bytes);
	bitmap_clear(seen->maybe_visible, leaf);
}

bool
seen_tree_has_leaves(SeenTree *seen, const TreeNode *node, uint32 wanted)
{
	uint32 end = node->first_leaf + node->leaves;

	if (seen->sight == NULL)
		return node->leaves >= wanted;
	for (uint32 leaf = node->first_leaf; wanted > 0; leaf++)
	{
		Span span;

		CHECK_FOR_INTERRUPTS();
		if (seen->maybe_visible != NULL)
			leaf = bitmap_next(seen->maybe_visible, leaf, end);
		if (leaf >= end)
			return false;
		if (sight_sees(seen->sight,
		               texts_locate(seen->tree.segment, tree_leaf(&seen->tree, leaf), 0, &span)))
			wanted--;
		else
			note_hidden(seen, leaf);
	}
	return true;
}

Slider
slider_start(SeenTree *seen, Slice text)
{
	return (Slider){.seen = seen, .rest = text, .above = seen->tree.root, .below = seen->tree.root};
}

void
slider_extend(Slider *slider, size_t limit)
{
	const Tree *tree = &slider->seen->tree;

	while (slider->matched < limit)
	{
		Slice ahead = {slider->rest.bytes + slider->matched, limit - slider->matched};
		TreeNode child;

		if (slider->matched == slider->above.depth)
		{
			if (!tree_child(tree, &slider->above, ahead, &child) ||
			    !seen_tree_has_leaves(slider->seen, &child, 1))
				return;
			slider->below = child;
		}
		ahead.length = Min(ahead.length, slider->below.depth - slider->matched);
		ahead.length = tree_shared_bytes(
			tree, tree_leaf(tree, slider->below.first_leaf) + (uint32) slider->matched, ahead);
		slider->matched += ahead.length;
		slider->characters += charset_count(ahead);
		if (slider->matched < slider->below.depth)
			return;
		slider->above = slider->below;
	}
}

void
slider_advance(Slider *slider)
{
	const Tree *tree = &slider->seen->tree;
	size_t dropped = charset_first_length(slider->rest);

	CHECK_FOR_INTERRUPTS();
	slider->rest = slice_from(slider->rest, dropped);
	if (slider->matched == 0)
		return;
	segment_require(tree->segment, slider->matched >= dropped, "a node ends inside a character");
	slider->matched -= dropped;
	slider->characters--;
	if (slider->above.depth > 0)
	{
		uint32 depth = slider->above.depth;

		slider->above = tree_node(tree, slider->above.link);
		segment_require(tree->segment, slider->above.depth + dropped == depth,
		                "a suffix link leads to the wrong depth");
	}

	/*
	 * What is left of the match is in the tree, so a character of each edge is enough to find it.
	 */
	for (slider->below = slider->above; slider->below.depth < slider->matched;)
	{
		slider->above = slider->below;
		segment_require(tree->segment,
		                tree_child(tree, &slider->above,
		                           slice_from(slider->rest, slider->above.depth), &slider->below),
		                "a suffix link leads to the wrong node");
	}
	if (slider->below.depth == slider->matched)
		slider->above = slider->below;
}
