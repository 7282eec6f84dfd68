/*
 * slider.h
 *	  Matching statistics: for each place in another text, the longest start of it that a tree has.
 *
 * Moving on by a character follows a suffix link and never compares a matched byte again, so going
 * through the whole text takes time linear in its length.
 */
#ifndef SIEVE_TREE_SLIDER_H
#define SIEVE_TREE_SLIDER_H

#include "am/sight.h"
#include "tree/tree.h"

/* A tree as a snapshot sees it. */
typedef struct SeenTree
{
	Tree tree;
	Sight *sight;          /* NULL if every row is visible */
	uint64 *maybe_visible; /* a bit for each leaf; NULL until one is found hidden */
} SeenTree;

/* With no sight, hidden rows count like any other. */
extern SeenTree seen_tree_open(Segment *segment, Sight *sight);

extern void seen_tree_close(SeenTree *seen);

/* Whether a node has that many visible leaves. */
extern bool seen_tree_has_leaves(SeenTree *seen, const TreeNode *node, uint32 wanted);

typedef struct Slider
{
	SeenTree *seen;
	Slice rest;     /* of the other text, from the current place */
	size_t matched; /* bytes of that */
	size_t characters;
	TreeNode above; /* the deepest node within the match */
	TreeNode below; /* the node or leaf at or under its end, whose leaves are where it occurs */
} Slider;

extern Slider slider_start(SeenTree *seen, Slice text);

/* Makes the match as long as it can be, up to that many bytes of whole characters. */
extern void slider_extend(Slider *slider, size_t limit);

/* Moves to the next character, keeping the rest of the match. */
extern void slider_advance(Slider *slider);

#endif
