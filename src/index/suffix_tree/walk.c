/*
 * walk.c
 *	  Unpacks nodes and leaves, and goes down the tree.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/suffix_tree/suffix_tree.h"

Tree
tree_open(Segment *segment)
{
	Tree tree = {.segment = segment, .text = &segment->streams[TEXTS_BYTES]};
	bool sound;

	stream_read(&segment->streams[TREE_HEADER], 0, sizeof(TreeHeader), &tree.header);
	sound = tree.header.leaf_width <= 32 && tree.header.deepest < tree.header.nodes &&
	        tree.header.leaves < tree.text->length && tree.header.nodes <= tree.header.leaves + 1 &&
	        tree.text->length <= PG_INT32_MAX;
	for (int field = 0; field < NODE_FIELDS; field++)
	{
		sound &= tree.header.widths[field] <= 32;
		tree.node_bits += tree.header.widths[field];
	}
	segment_require(segment, sound, "the tree's header is invalid");
	tree.root = tree_node(&tree, tree.header.nodes - 1);
	segment_require(segment, tree.root.depth == 0 && tree.root.leaves == tree.header.leaves,
	                "the tree's root is invalid");
	return tree;
}

static inline const char *
read_bits(const Tree *tree, int stream, uint64 first, uint32 count)
{
	return stream_slice(&tree->segment->streams[stream], first / 8, (first % 8 + count + 7) / 8)
	    .bytes;
}

TreeNode
tree_node(const Tree *tree, uint32 number)
{
	uint64 bit = (uint64) number * tree->node_bits;
	const char *bytes = read_bits(tree, TREE_NODES, bit, tree->node_bits);
	uint32 fields[NODE_FIELDS];

	bit %= 8;
	for (int field = 0; field < NODE_FIELDS; bit += tree->header.widths[field++])
		fields[field] = bits_unpack(bytes, bit, tree->header.widths[field]);
	segment_require(tree->segment,
	                (uint64) fields[NODE_FIRST_LEAF] + fields[NODE_LEAVES] <= tree->header.leaves &&
	                    (uint64) fields[NODE_FIRST_CHILD] + fields[NODE_CHILDREN] <= number &&
	                    fields[NODE_DEPTH] < tree->text->length,
	                "a node points outside the tree");
	return (TreeNode){fields[NODE_FIRST_LEAF],  fields[NODE_LEAVES], fields[NODE_DEPTH],
	                  fields[NODE_FIRST_CHILD], fields[NODE_LINK],   fields[NODE_CHILDREN],
	                  fields[NODE_FIRST_BYTE]};
}

uint32
tree_leaf(const Tree *tree, uint32 leaf)
{
	uint64 bit = (uint64) leaf * tree->header.leaf_width;
	uint32 offset = bits_unpack(read_bits(tree, TREE_LEAVES, bit, tree->header.leaf_width), bit % 8,
	                            tree->header.leaf_width);

	segment_require(tree->segment, offset > 0 && offset < tree->text->length - 1,
	                "a leaf points outside the text");
	return offset;
}

/* How the text of a leaf, at a depth, compares with a character. */
static int
compare_leaf(const Tree *tree, uint32 leaf, uint32 depth, Slice character)
{
	uint64 offset = (uint64) tree_leaf(tree, leaf) + depth;

	return slice_compare(
		stream_slice(tree->text, offset, Min(character.length, tree->text->length - offset)),
		character);
}

/* Searches the child nodes. If none fits, narrows the leaves to those between two of them. */
static bool
find_node(const Tree *tree, const TreeNode *node, Slice character, TreeNode *child, Span *leaves)
{
	for (uint32 low = node->first_child, high = low + node->children; low < high;)
	{
		uint32 middle = low + (high - low) / 2;
		int order;

		*child = tree_node(tree, middle);
		segment_require(tree->segment, child->depth > node->depth && child->leaves > 1,
		                "a node is no deeper than its parent");
		order = child->first_byte - (uint8) character.bytes[0];
		if (order == 0 && character.length > 1)
			order = compare_leaf(tree, child->first_leaf, node->depth, character);
		if (order == 0)
			return true;
		if (order < 0)
		{
			low = middle + 1;
			leaves->start = child->first_leaf + child->leaves;
		}
		else
		{
			high = middle;
			leaves->end = child->first_leaf;
		}
	}
	return false;
}

bool
tree_child(const Tree *tree, const TreeNode *node, Slice text, TreeNode *child)
{
	Slice character = {text.bytes, charset_first_length(text)};
	Span leaves = {node->first_leaf, node->first_leaf + node->leaves};

	CHECK_FOR_INTERRUPTS();
	if (find_node(tree, node, character, child, &leaves))
		return true;
	while (leaves.start < leaves.end)
	{
		uint32 middle = leaves.start + (leaves.end - leaves.start) / 2;
		int order = compare_leaf(tree, middle, node->depth, character);

		*child = (TreeNode){.first_leaf = middle, .leaves = 1, .depth = LEAF_DEPTH};
		if (order == 0)
			return true;
		if (order < 0)
			leaves.start = middle + 1;
		else
			leaves.end = middle;
	}
	return false;
}

/* No text has a zero byte, so the comparison ends with the row at the latest. */
size_t
tree_shared_bytes(const Tree *tree, uint32 offset, Slice text)
{
	bool joins = charset_joins_opaque();
	size_t shared = 0;

	while (shared < text.length)
	{
		Slice window = stream_window(tree->text, (uint64) offset + shared);
		size_t length = Min(window.length, text.length - shared);
		size_t same = 0;

		while (same + 8 <= length &&
		       load_le64(window.bytes + same) == load_le64(text.bytes + shared + same))
			same += 8;
		while (same < length && window.bytes[same] == text.bytes[shared + same])
			same++;
		shared += same;
		if (same < length)
			break;
	}
	while (shared > 0 && shared < text.length && !utf8_starts_character(text.bytes + shared, joins))
		shared--;
	return shared;
}

/* It picks children without reading the rest of their edges, and checks the whole pattern once. */
Span
tree_find(const Tree *tree, Slice pattern)
{
	TreeNode node = tree->root;

	while (node.depth < pattern.length)
	{
		TreeNode parent = node;

		if (!utf8_starts_character(pattern.bytes + parent.depth, charset_joins_opaque()) ||
		    !tree_child(tree, &parent, slice_from(pattern, parent.depth), &node))
			return (Span){0, 0};
	}
	if (pattern.length > 0 &&
	    tree_shared_bytes(tree, tree_leaf(tree, node.first_leaf), pattern) < pattern.length)
		return (Span){0, 0};
	return (Span){node.first_leaf, node.first_leaf + node.leaves};
}
