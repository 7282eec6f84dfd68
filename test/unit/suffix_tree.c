/*
 * suffix_tree.c
 *	  The tree equals, node by node, one that is made straight from the definition.
 */
#include "kernel/suffix_tree.h"

#include <divsufsort.h>

#include "kernel/bitmap.h"
#include "kernel/utf8.h"
#include "unit.h"

#define MAX_LENGTH 400

/* The string is text[start, start + length). */
typedef struct ReferenceNode
{
	uint32_t start;
	uint32_t length;
	uint32_t occurrences;
} ReferenceNode;

static ReferenceNode reference[MAX_LENGTH];
static uint32_t reference_count;

static void
carry_on(void)
{
}

static bool
sort(const char *text, uint32_t length, uint32_t *suffixes)
{
	return divsufsort((const sauchar_t *) text, (saidx_t *) suffixes, (saidx_t) length) == 0;
}

static SuffixTree
build(const char *text, size_t length, bool joins_opaque)
{
	SuffixTree tree = {.text = tight_copy(text, length),
	                   .length = (uint32_t) length,
	                   .joins_opaque = joins_opaque,
	                   .sort = sort,
	                   .allocate = malloc,
	                   .release = free,
	                   .pause = carry_on};

	if (!suffix_tree_build(&tree))
		abort();
	return tree;
}

static void
discard(SuffixTree *tree)
{
	free((char *) tree->text);
	free(tree->leaves);
	free(tree->run_starts);
	free(tree->nodes);
}

static uint32_t
character_length(const SuffixTree *tree, uint32_t offset)
{
	uint32_t length = 1;

	while (tree->text[offset] != '\0' &&
	       !utf8_starts_character(tree->text + offset + length, tree->joins_opaque))
		length++;
	return length;
}

/* A string is a node if two of its occurrences go on differently, or one of them ends its row. */
static void
consider_string(const SuffixTree *tree, uint32_t start, uint32_t length)
{
	const char *text = tree->text;
	uint32_t next = character_length(tree, start + length);
	ReferenceNode node = {start, length, 0};
	bool branches = false;

	for (uint32_t at = 1; at + length < tree->length; at++)
		if (memcmp(text + at, text + start, length) == 0)
		{
			if (at < start)
				return;
			node.occurrences++;
			branches |=
				at > start && (text[at + length] == '\0' ||
			                   strncmp(text + at + length, text + start + length, next) != 0);
		}
	if (branches)
		reference[reference_count++] = node;
}

static bool
spells(const SuffixTree *tree, const TreeNode *node, uint32_t start, uint32_t length)
{
	return node->depth == length &&
	       (length == 0 ||
	        strncmp(tree->text + tree->leaves[node->first_leaf], tree->text + start, length) == 0);
}

static bool
has_node(const SuffixTree *tree, ReferenceNode wanted)
{
	uint32_t dropped = character_length(tree, wanted.start);
	const TreeNode *node = tree->nodes;

	while (node < tree->nodes + tree->node_count &&
	       !spells(tree, node, wanted.start, wanted.length))
		node++;
	EXPECT(node < tree->nodes + tree->node_count);
	EXPECT(node->leaves == wanted.occurrences);
	EXPECT(strncmp(tree->text + tree->leaves[node->first_leaf + node->leaves - 1],
	               tree->text + wanted.start, wanted.length) == 0);
	EXPECT(spells(tree, &tree->nodes[node->link], wanted.start + dropped, wanted.length - dropped));
	return true;
}

/* Every node but the root is the child of one node that encloses it, in order with its siblings. */
static bool
edges_are_right(const SuffixTree *tree)
{
	uint32_t children = 0;

	for (const TreeNode *node = tree->nodes; node < tree->nodes + tree->node_count; node++)
		for (uint32_t i = 0, leaf = node->first_leaf; i < node->children; i++, children++)
		{
			const TreeNode *child = &tree->nodes[node->first_child + i];

			EXPECT(child < node && child->depth > node->depth && child->first_leaf >= leaf);
			EXPECT(child->first_byte ==
			       (uint8_t) tree->text[tree->leaves[child->first_leaf] + node->depth]);
			leaf = child->first_leaf + child->leaves;
			EXPECT(leaf <= node->first_leaf + node->leaves);
		}
	EXPECT(children == tree->node_count - 1);
	return true;
}

static bool
matches_reference(const SuffixTree *tree)
{
	uint32_t characters = 0;

	reference_count = 0;
	for (uint32_t start = 1; start < tree->length; start += character_length(tree, start))
		for (uint32_t end = start; tree->text[end] != '\0';)
		{
			characters += end == start;
			end += character_length(tree, end);
			consider_string(tree, start, end - start);
		}
	EXPECT(tree->leaf_count == characters && tree->node_count == reference_count + 1);
	for (uint32_t leaf = 1; leaf < tree->leaf_count; leaf++)
		EXPECT(strcmp(tree->text + tree->leaves[leaf - 1], tree->text + tree->leaves[leaf]) <= 0);
	for (uint32_t i = 0; i < reference_count; i++)
		EXPECT(has_node(tree, reference[i]));
	return edges_are_right(tree);
}

static bool
is_right(const char *text, size_t length, bool joins_opaque)
{
	SuffixTree tree = build(text, length, joins_opaque);
	bool right = matches_reference(&tree);

	discard(&tree);
	return right;
}

#define IS_RIGHT(rows) is_right("\0" rows, sizeof(rows) + 1, false)

static bool
known_texts(void)
{
	EXPECT(IS_RIGHT("abracadabra"));
	EXPECT(reference_count == 4); /* a, abra, bra, ra */
	EXPECT(IS_RIGHT(""));
	EXPECT(IS_RIGHT("aaaaaaaa"));
	EXPECT(IS_RIGHT("same\0same\0\0same"));
	EXPECT(IS_RIGHT("東京と東北\0京都と東京都"));
	return true;
}

static bool
fibonacci_strings(void)
{
	char text[MAX_LENGTH] = "\0ab";

	for (size_t length = 2, previous = 1; length + previous < MAX_LENGTH - 2;)
	{
		size_t longer = length + previous;

		memcpy(text + 1 + length, text + 1, previous);
		previous = length;
		length = longer;
		EXPECT(is_right(text, length + 2, false));
	}
	return true;
}

/* The last two are opaque characters that share their first code point. */
static bool
random_rows(void)
{
	static const char *const alphabet[] = {
		"a", "b", "", "é", "è", "東", "杯", "\uf7a4\uf6a1", "\uf7a4\uf6a2"};

	for (int round = 0; round < 1500; round++)
	{
		uint32_t variety = 1 + random_below(9);
		char text[MAX_LENGTH] = "";
		size_t length = 1;

		for (uint32_t left = random_below(50); left > 0; left--)
		{
			const char *character = alphabet[(round + random_below(variety)) % 9];
			size_t size = strlen(character) + (*character == '\0');

			memcpy(text + length, character, strlen(character) + 1);
			length += size;
		}
		EXPECT(is_right(text, length + 1, round % 2));
	}
	return true;
}

static bool
a_megabyte_of_one_letter_is_a_chain(void)
{
	static char text[1000002];
	SuffixTree tree = build((char *) memset(text + 1, 'a', 1000000) - 1, sizeof(text), false);
	bool chain = tree.node_count == 1000000 && !bitmap_has(tree.run_starts, 1) &&
	             bitmap_has(tree.run_starts, 999999);

	for (uint32_t i = 0; i + 1 < tree.node_count; i++)
		chain &= tree.nodes[i].depth == 999999 - i && tree.nodes[i].leaves == i + 2 &&
		         tree.nodes[i].link == i + 1;
	discard(&tree);
	return chain;
}

int
main(void)
{
	RUN(known_texts);
	RUN(fibonacci_strings);
	RUN(random_rows);
	RUN(a_megabyte_of_one_letter_is_a_chain);
	return unit_finish();
}
