/*
 * suffix_tree.c
 *	  Builds a suffix tree from the sorted suffixes, and from what neighbours among them share.
 *
 * A node is a longest range of leaves that all share some prefix, so one pass with a stack finds
 * them all. Nothing recurses.
 */
#include "kernel/suffix_tree.h"

#include <string.h>

#include "kernel/bitmap.h"
#include "kernel/utf8.h"

#define PAUSE_EVERY 65536
#define PREFETCH_AHEAD 16

/* A node whose last leaf has not been reached. */
typedef struct OpenNode
{
	uint32_t depth;
	uint32_t first_leaf;
	uint32_t waiting; /* where the waiting nodes ended when it was opened */
} OpenNode;

static inline void
pause_at(const SuffixTree *tree, uint32_t step)
{
	if (step % PAUSE_EVERY == 0)
		tree->pause();
}

static inline bool
starts_character(const SuffixTree *tree, uint32_t offset)
{
	return utf8_starts_character(tree->text + offset, tree->joins_opaque);
}

static inline uint32_t
character_length(const SuffixTree *tree, uint32_t offset)
{
	uint32_t length = 1;

	while (!starts_character(tree, offset + length))
		length++;
	return length;
}

static inline uint32_t
leaf_ahead(const SuffixTree *tree, uint32_t leaf, uint32_t count)
{
	return tree->leaves[count - leaf > PREFETCH_AHEAD ? leaf + PREFETCH_AHEAD : leaf];
}

static bool
same_character_before(const SuffixTree *tree, uint32_t a, uint32_t b)
{
	do
		if (tree->text[--a] != tree->text[--b] || tree->text[a] == '\0')
			return false;
	while (!starts_character(tree, a));
	return true;
}

/* Drops the suffixes that start no character, and marks the runs of the rest. */
static void
keep_leaves(SuffixTree *tree)
{
	tree->run_starts =
		memset(tree->allocate(bitmap_bytes(tree->length)), 0, bitmap_bytes(tree->length));
	tree->leaf_count = 0;
	for (uint32_t i = 0; i < tree->length; i++)
	{
		uint32_t offset = tree->leaves[i];

		pause_at(tree, i);
		__builtin_prefetch(tree->text + leaf_ahead(tree, i, tree->length));
		if (offset == 0 || tree->text[offset] == '\0' || !starts_character(tree, offset))
			continue;
		if (tree->leaf_count == 0 ||
		    !same_character_before(tree, offset, tree->leaves[tree->leaf_count - 1]))
			bitmap_set(tree->run_starts, tree->leaf_count);
		tree->leaves[tree->leaf_count++] = offset;
	}
}

/*
 * By offset, the bytes of the whole characters that each leaf shares with the one before it.
 * Each shares at least what the previous character's leaf did, less that character (Kasai et al.).
 */
static uint32_t *
measure_shared(SuffixTree *tree)
{
	uint32_t *shared = tree->allocate(tree->length * sizeof(uint32_t));
	const char *text = tree->text;
	uint32_t length = 0;

	for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++)
	{
		pause_at(tree, leaf);
		__builtin_prefetch(&shared[leaf_ahead(tree, leaf, tree->leaf_count)], 1);
		shared[tree->leaves[leaf]] = leaf > 0 ? tree->leaves[leaf - 1] : 0;
	}
	tree->max_depth = 0;
	for (uint32_t offset = 1; offset<tree->length; offset++, length -= length> 0)
	{
		uint32_t other;

		pause_at(tree, offset);
		if (text[offset] == '\0' || !starts_character(tree, offset))
			continue;
		other = shared[offset];
		length = other > 0 ? length : 0;
		while (text[offset + length] == text[other + length] && text[offset + length] != '\0')
			length++;
		while (length > 0 && !starts_character(tree, offset + length))
			length--;
		shared[offset] = length;
		tree->max_depth = length > tree->max_depth ? length : tree->max_depth;
	}
	return shared;
}

/*
 * A finished node waits at the far end of the array until its parent is finished too, and then
 * gets its number along with its siblings. Returns where the waiting nodes now end.
 */
static uint32_t
finish_node(SuffixTree *tree, OpenNode open, uint32_t end_leaf, uint32_t waiting)
{
	TreeNode *nodes = tree->nodes;
	uint32_t children = open.waiting - waiting;

	/* They wait last first. The two ends can overlap, so they are turned round where they are. */
	for (uint32_t i = 0; i < children / 2; i++)
	{
		TreeNode other = nodes[waiting + i];

		nodes[waiting + i] = nodes[open.waiting - 1 - i];
		nodes[open.waiting - 1 - i] = other;
	}
	for (uint32_t i = 0; i < children; i++)
	{
		TreeNode child = nodes[waiting + i];

		child.first_byte = (uint8_t) tree->text[tree->leaves[child.first_leaf] + open.depth];
		nodes[tree->node_count + i] = child;
	}
	nodes[open.waiting - 1] = (TreeNode){.first_leaf = open.first_leaf,
	                                     .leaves = end_leaf - open.first_leaf,
	                                     .depth = open.depth,
	                                     .first_child = tree->node_count,
	                                     .children = children};
	tree->node_count += children;
	return open.waiting - 1;
}

static void
make_nodes(SuffixTree *tree, const uint32_t *shared)
{
	OpenNode *stack = tree->allocate(((size_t) tree->max_depth + 1) * sizeof(OpenNode));
	OpenNode *top = stack;
	uint32_t waiting = tree->leaf_count + 1;

	tree->nodes = tree->allocate(waiting * sizeof(TreeNode));
	tree->node_count = 0;
	*top = (OpenNode){0, 0, waiting};
	for (uint32_t leaf = 1; leaf <= tree->leaf_count; leaf++)
	{
		OpenNode next = {0, leaf - 1, waiting};

		pause_at(tree, leaf);
		if (leaf < tree->leaf_count)
		{
			__builtin_prefetch(&shared[leaf_ahead(tree, leaf, tree->leaf_count)]);
			__builtin_prefetch(tree->text + leaf_ahead(tree, leaf, tree->leaf_count));
			next.depth = shared[tree->leaves[leaf]];
		}
		for (; top->depth > next.depth; top--)
		{
			waiting = finish_node(tree, *top, leaf, waiting);
			next.first_leaf = top->first_leaf;
			next.waiting = top->waiting;
		}
		if (top->depth < next.depth)
			*++top = next;
	}
	waiting = finish_node(tree, *stack, tree->leaf_count, waiting);
	tree->nodes[tree->node_count++] = tree->nodes[waiting];
	tree->release(stack);
}

/* The child that the character at an offset leads to. The caller knows that there is one. */
static inline uint32_t
child_for(const SuffixTree *tree, const TreeNode *parent, uint32_t offset)
{
	uint8_t byte = (uint8_t) tree->text[offset];
	uint32_t low = parent->first_child;
	uint32_t high = low + parent->children - 1;

	while (low < high)
	{
		uint32_t middle = low + (high - low) / 2;
		const TreeNode *child = &tree->nodes[middle];
		int order = child->first_byte - byte;

		if (order == 0 && byte >= 0x80)
			order = strncmp(tree->text + tree->leaves[child->first_leaf] + parent->depth,
			                tree->text + offset, character_length(tree, offset));
		if (order == 0)
			return middle;
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* A node's link lies under its parent's link, and parents come later, so this goes backwards. */
static void
link_nodes(SuffixTree *tree)
{
	TreeNode *nodes = tree->nodes;
	uint32_t root = tree->node_count - 1;

	nodes[root].link = root;
	for (uint32_t parent = tree->node_count; parent-- > 0;)
	{
		pause_at(tree, parent);
		if (parent >= PREFETCH_AHEAD && nodes[parent - PREFETCH_AHEAD].children > 0)
			__builtin_prefetch(
				tree->text +
				tree->leaves[nodes[nodes[parent - PREFETCH_AHEAD].first_child].first_leaf]);
		for (uint32_t i = 0; i < nodes[parent].children; i++)
		{
			TreeNode *node = &nodes[nodes[parent].first_child + i];
			uint32_t offset = tree->leaves[node->first_leaf];
			uint32_t dropped = character_length(tree, offset);
			uint32_t link = nodes[parent].link;

			while (nodes[link].depth < node->depth - dropped)
				link = child_for(tree, &nodes[link], offset + dropped + nodes[link].depth);
			node->link = link;
		}
	}
}

bool
suffix_tree_build(SuffixTree *tree)
{
	uint32_t *shared;

	tree->leaves = tree->allocate(tree->length * sizeof(uint32_t));
	if (!tree->sort(tree->text, tree->length, tree->leaves))
		return false;
	keep_leaves(tree);
	shared = measure_shared(tree);
	make_nodes(tree, shared);
	tree->release(shared);
	link_nodes(tree);
	return true;
}
