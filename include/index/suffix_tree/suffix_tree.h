/*
 * suffix_tree.h
 *	  A segment's suffix tree, walked in place on its pages.
 */
#ifndef SIEVE_INDEX_SUFFIX_TREE_SUFFIX_TREE_H
#define SIEVE_INDEX_SUFFIX_TREE_SUFFIX_TREE_H

#include "am/format.h"
#include "am/functions/index_function.h"
#include "index/suffix_tree/layout.h"
#include "kernel/suffix_tree.h"

typedef struct Tree
{
	Segment *segment;
	Stream *text;
	TreeHeader header;
	uint32 node_bits;
	TreeNode root;
} Tree;

/* A leaf is passed around as a node of this depth. */
#define LEAF_DEPTH PG_UINT32_MAX

extern Tree tree_open(Segment *segment);
extern TreeNode tree_node(const Tree *tree, uint32 number);

/* A leaf's offset in the text. */
extern uint32 tree_leaf(const Tree *tree, uint32 leaf);

/* The node or leaf under a node that the first character of a text leads to. False if none. */
extern bool tree_child(const Tree *tree, const TreeNode *node, Slice text, TreeNode *child);

/* How many bytes of whole characters a text shares with the segment's from an offset on. */
extern size_t tree_shared_bytes(const Tree *tree, uint32 offset, Slice text);

/* The leaves that start with a pattern. */
extern Span tree_find(const Tree *tree, Slice pattern);

/* Builds the tree of a segment's text in memory, and works out its header. */
extern SuffixTree tree_grow(Segment *segment, TreeHeader *header);
extern bool tree_sort_suffixes(const char *text, uint32 length, uint32 *suffixes);
extern void tree_node_fields(const TreeNode *node, uint32 fields[NODE_FIELDS]);

extern const Requirement tree_index;
extern const BuildMethods tree_build_methods;
extern const SearchMethods tree_search_methods;
extern const SubstringMethods tree_substring_methods;
extern const InspectMethods tree_inspect_methods;

#endif
