/*
 * matching_statistics.h
 *	  Matching statistics: for each place in another text, the longest start of it that a tree has.
 *
 * Moving on by a character follows a suffix link and never compares a matched byte again, so going
 * through the whole text takes time linear in its length.
 */
#ifndef SIEVE_INDEX_SUFFIX_TREE_MATCHING_STATISTICS_H
#define SIEVE_INDEX_SUFFIX_TREE_MATCHING_STATISTICS_H

#include "index/suffix_tree/visible_tree.h"

typedef struct MatchCursor
{
	VisibleTree *visible_tree;
	Slice rest;     /* of the other text, from the current place */
	size_t matched; /* bytes of that */
	size_t characters;
	TreeNode above; /* the deepest node within the match */
	TreeNode below; /* the node or leaf at or under its end, whose leaves are where it occurs */
} MatchCursor;

extern MatchCursor match_cursor_start(VisibleTree *visible_tree, Slice text);

/* Makes the match as long as it can be, up to that many bytes of whole characters. */
extern void match_cursor_extend(MatchCursor *cursor, size_t limit);

/* Moves to the next character, keeping the rest of the match. */
extern void match_cursor_advance(MatchCursor *cursor);

#endif
