/*
 * longest_matches.c
 *	  sieve_longest_repeat() and sieve_longest_common().
 *
 * Of several repeats of one length the first in byte order is given, and of several common texts
 * the first in the other text, so that the answer does not depend on the segments.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/functions/segment_set.h"
#include "compat.h"
#include "index/suffix_tree/matching_statistics.h"

SQL_FUNCTION(sieve_longest_repeat);
SQL_FUNCTION(sieve_longest_common);

/* Below this many bytes, sampling a row costs more than sliding along it. */
#define MIN_SAMPLE 12
#define UNSAMPLED_STRETCH 1024
#define FIRST_HOPE 2048

typedef struct Repeat
{
	ByteVector text;
	size_t characters;
	Slice shown; /* within the text */
} Repeat;

/* The text is a part of its context. */
static void
offer(Repeat *best, Slice context, Slice text, size_t characters)
{
	if (characters > best->characters ||
	    (characters == best->characters && slice_compare(text, bytes_slice(&best->text)) < 0))
	{
		Slice shown = charset_trim_split_ends(context, text);

		best->text.count = 0;
		bytes_append(&best->text, text.bytes, text.length);
		best->characters = characters;
		best->shown =
			(Slice){(char *) best->text.items + (shown.length > 0 ? shown.bytes - text.bytes : 0),
		            shown.length};
	}
}

/* The best node so far in one tree. Leaves are in order, so no text need be read to break a tie. */
typedef struct Deepest
{
	TreeNode node;
	uint32 characters;
} Deepest;

static bool
consider_node(VisibleTree *visible_tree, TreeNode node, Deepest *deepest)
{
	uint32 offset;
	uint32 characters;

	if (node.depth == 0 || node.depth < deepest->characters ||
	    !visible_tree_has_leaves(visible_tree, &node, 2))
		return false;
	offset = tree_leaf(&visible_tree->tree, node.first_leaf);
	characters = texts_count_characters(visible_tree->tree.segment, offset, offset + node.depth);
	if (characters > deepest->characters ||
	    (characters == deepest->characters && node.first_leaf < deepest->node.first_leaf))
		*deepest = (Deepest){node, characters};
	return true;
}

static void
offer_deepest(Repeat *best, const Tree *tree, Deepest deepest)
{
	uint64 start = tree_leaf(tree, deepest.node.first_leaf);
	uint64 end = start + deepest.node.depth;
	uint64 from = start - Min(start, CHARSET_CONTEXT_BYTES);
	uint64 to = Max(end, Min(end + CHARSET_CONTEXT_BYTES, tree->text->length));
	Slice context = stream_slice(tree->text, from, to - from);

	offer(best, context, (Slice){context.bytes + (start - from), deepest.node.depth},
	      deepest.characters);
}

static void
find_within(OpenSegment *member, Repeat *best)
{
	VisibleTree visible_tree =
		visible_tree_open(member->visibility_cache.segment, &member->visibility_cache);
	const Tree *tree = &visible_tree.tree;
	TreeNode listed = tree_node(tree, tree->header.deepest);
	Deepest deepest = {.node.first_leaf = PG_UINT32_MAX, .characters = (uint32) best->characters};

	if (listed.depth > 0 && listed.depth >= best->characters &&
	    !consider_node(&visible_tree, listed, &deepest))
		for (uint32 number = 0; number < tree->header.nodes; number++)
			consider_node(&visible_tree, tree_node(tree, number), &deepest);
	if (deepest.node.depth > 0)
		offer_deepest(best, tree, deepest);
	visible_tree_close(&visible_tree);
}

/* Offers the matches that start in the first bytes of a text, which is the end of a row. */
static void
slide_over(VisibleTree *visible_tree, Slice row, Slice text, size_t starts, Repeat *best)
{
	MatchCursor cursor = match_cursor_start(visible_tree, text);

	for (; text.length - cursor.rest.length < starts &&
	       cursor.rest.length >= Max(best->characters, 1);
	     match_cursor_advance(&cursor))
	{
		match_cursor_extend(&cursor, cursor.rest.length);
		offer(best, row, (Slice){cursor.rest.bytes, cursor.matched}, cursor.characters);
	}
}

/*
 * A match as long as the best and as is hoped for, wherever it starts in a stretch of half that
 * length, covers what comes right after the stretch. One descent for that sample rules out most
 * stretches.
 */
static void
find_in_row(VisibleTree *visible_tree, Slice row, size_t hoped, Repeat *best)
{
	Slice text = row;

	while (text.length >= Max(best->characters, hoped))
	{
		size_t half = Max(best->characters, hoped) / 2;
		size_t stretch = charset_clip(text, half >= MIN_SAMPLE ? half : UNSAMPLED_STRETCH);
		Slice sample = slice_from(text, stretch);
		Span leaves;

		sample.length = half >= MIN_SAMPLE ? charset_clip(sample, half) : 0;
		leaves = tree_find(&visible_tree->tree, sample);
		segment_require(visible_tree->tree.segment, stretch > 0, "a row is not valid UTF-8");
		if (leaves.start < leaves.end)
			slide_over(visible_tree, row, text, stretch, best);
		text = slice_from(text, stretch);
	}
}

static void
find_between(VisibleTree *visible_tree, OpenSegment *other, size_t hoped, Repeat *best)
{
	Segment *segment = other->visibility_cache.segment;

	for (uint32 row = 0; row < segment->rows; row++)
	{
		Span span = texts_row_span(segment, row);

		CHECK_FOR_INTERRUPTS();
		if (span.end - span.start > Max(best->characters, hoped) &&
		    visibility_cache_sees(&other->visibility_cache, row))
			find_in_row(visible_tree, texts_span(segment, span), hoped, best);
	}
	segment_release(segment);
}

static int
compare_heaviest_first(const ListCell *a, const ListCell *b)
{
	uint64 first = ((const OpenSegment *) lfirst(a))->visibility_cache.segment->run->entry.weight;
	uint64 second = ((const OpenSegment *) lfirst(b))->visibility_cache.segment->run->entry.weight;

	return (first < second) - (first > second);
}

/* The smaller segment's rows are looked for in the larger one's tree. */
static void
find_across(List *heaviest_first, size_t hoped, Repeat *best)
{
	for (int i = 0; i + 1 < list_length(heaviest_first); i++)
	{
		OpenSegment *member = list_nth(heaviest_first, i);
		VisibleTree visible_tree =
			visible_tree_open(member->visibility_cache.segment, &member->visibility_cache);

		for (int j = i + 1; j < list_length(heaviest_first); j++)
			find_between(&visible_tree, list_nth(heaviest_first, j), hoped, best);
		visible_tree_close(&visible_tree);
	}
}

static Datum
find_longest_repeat(FunctionCallInfo fcinfo UNUSED, IndexArgument *argument)
{
	SegmentSet *segment_set = segment_set_open(argument);
	List *items = segment_set->items;
	Repeat best = {.shown = {"", 0}};
	ListCell *cell;

	vector_init(&best.text);
	list_sort(items, compare_heaviest_first);
	foreach (cell, items)
		find_within(lfirst(cell), &best);

	/* The longer the best is, the less has to be read, so quick passes first look for long ones. */
	for (size_t hoped = FIRST_HOPE; hoped > Max(best.characters, 2 * MIN_SAMPLE); hoped /= 8)
		find_across(items, hoped, &best);
	find_across(items, 1, &best);
	segment_set_close(segment_set);
	PG_RETURN_TEXT_P(text_from_utf8(best.shown));
}

Datum
sieve_longest_repeat(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo,
	                           (IndexFunction){&tree_index, ACCESS_READ, 1, find_longest_repeat});
}

static Datum
find_longest_common(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	SegmentSet *segment_set = segment_set_open(argument);
	Slice other = text_to_utf8(PG_GETARG_TEXT_PP(1));
	Slice best = {other.bytes, 0};
	size_t characters = 0;
	ListCell *cell;

	foreach (cell, segment_set->items)
	{
		OpenSegment *member = lfirst(cell);
		VisibleTree visible_tree =
			visible_tree_open(member->visibility_cache.segment, &member->visibility_cache);

		for (MatchCursor cursor = match_cursor_start(&visible_tree, other);
		     cursor.rest.length >= Max(characters, 1); match_cursor_advance(&cursor))
		{
			match_cursor_extend(&cursor, cursor.rest.length);
			if (cursor.characters > characters ||
			    (cursor.characters == characters && cursor.rest.bytes < best.bytes))
			{
				best = (Slice){cursor.rest.bytes, cursor.matched};
				characters = cursor.characters;
			}
		}
		visible_tree_close(&visible_tree);
	}
	segment_set_close(segment_set);
	PG_RETURN_TEXT_P(text_from_utf8(charset_trim_split_ends(other, best)));
}

Datum
sieve_longest_common(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo,
	                           (IndexFunction){&tree_index, ACCESS_READ, 2, find_longest_common});
}
