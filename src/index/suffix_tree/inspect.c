/*
 * inspect.c
 *	  Describes a suffix_tree segment, and verifies it against a tree built afresh from its text.
 */
#include "postgres.h"

#include "index/suffix_tree/suffix_tree.h"

static const char *const field_faults[NODE_FIELDS] = {
	[NODE_FIRST_BYTE] = "an edge starts with the wrong byte",
	[NODE_FIRST_LEAF] = "a node's first leaf is wrong",
	[NODE_LEAVES] = "a leaf count is wrong",
	[NODE_DEPTH] = "a node's depth is wrong",
	[NODE_FIRST_CHILD] = "a node's first child is wrong",
	[NODE_CHILDREN] = "a node's number of children is wrong",
	[NODE_LINK] = "a suffix link is wrong"};

static void
describe(Segment *segment, Report *report)
{
	Tree tree = tree_open(segment);

	report_integer(report, "text_bytes", tree.text->length - segment->rows - 1);
	report_integer(report, "leaves", tree.header.leaves);
	report_integer(report, "nodes", tree.header.nodes);
	report_integer(report, "bits_per_node", tree.node_bits);
}

static void
check_leaves(const Tree *stored, const SuffixTree *expected)
{
	Segment *segment = stored->segment;

	for (uint32 leaf = 0; leaf < expected->leaf_count; leaf++)
		segment_require(segment, tree_leaf(stored, leaf) == expected->leaves[leaf],
		                "the suffixes are out of order");
	for (uint32 i = 0; i < bitmap_bytes(expected->leaf_count) / sizeof(uint64); i++)
	{
		uint64 word;

		stream_read(&segment->streams[TREE_RUN_STARTS], i * sizeof(word), sizeof(word), &word);
		segment_require(segment, word == expected->run_starts[i],
		                "the runs of preceding characters are wrong");
	}
}

static void
check_nodes(const Tree *stored, const SuffixTree *expected)
{
	for (uint32 number = 0; number < expected->node_count; number++)
	{
		TreeNode node = tree_node(stored, number);
		uint32 found[NODE_FIELDS];
		uint32 wanted[NODE_FIELDS];

		tree_node_fields(&node, found);
		tree_node_fields(&expected->nodes[number], wanted);
		for (int field = 0; field < NODE_FIELDS; field++)
			segment_require(stored->segment, found[field] == wanted[field], field_faults[field]);
	}
}

static void
check(Segment *segment, DigestSink sink, void *state)
{
	Tree stored = tree_open(segment);
	SuffixTree expected;
	TreeHeader header;

	texts_check(segment, sink, state);
	expected = tree_grow(segment, &header);
	segment_require(segment, memcmp(&header, &stored.header, sizeof(header)) == 0,
	                "the tree's header does not match its text");
	check_leaves(&stored, &expected);
	check_nodes(&stored, &expected);
}

const InspectMethods tree_inspect_methods = {
	.stream_names = {TEXTS_STREAM_NAMES, [TREE_LEAVES] = "leaves", [TREE_RUN_STARTS] = "run_starts",
                     [TREE_NODES] = "nodes"},
	.describe = describe,
	.check = check,
	.digest = texts_digest,
};
