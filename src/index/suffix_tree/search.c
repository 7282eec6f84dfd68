/*
 * search.c
 *	  Index scans and the substring functions on a suffix tree.
 *
 * A scan takes the literal with the fewest leaves, and tests its rows on the stored text. If even
 * that is common, testing every row is quicker than gathering them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "compat.h"
#include "index/suffix_tree/suffix_tree.h"
#include "text/like.h"

/* A leaf takes about as long to follow as this many bytes take to search. */
#define BYTES_PER_LEAF 256

/* Nanoseconds for each byte of text, beside what the leaves take. */
#define TIME_DESCENT 0.001
#define TIME_EVERY_ROW 0.3

typedef struct RowCursor
{
	Segment *segment;
	List *patterns; /* those that are left to test */
	Uint32Vector places;
	bool by_places;
	size_t next;
	uint32 row;
	Span span;
} RowCursor;

typedef struct PlaceCursor
{
	Tree tree;
	Span leaves;
} PlaceCursor;

static LikePattern *
pattern_for(Strategy strategy, const text *argument)
{
	if (strategy == STRATEGY_LIKE)
		return like_parse(text_to_utf8(argument), false);
	return like_from_literal(text_to_utf8(argument),
	                         strategy == STRATEGY_EQUAL ? LIKE_WHOLE : LIKE_AT_START);
}

static bool
accepts(const ScanKeyData *key)
{
	return text_condition_is_plain(key->sk_strategy, key->sk_collation,
	                               DatumGetTextPP(key->sk_argument));
}

static void *
prepare(Relation index UNUSED, ScanKey keys, int count)
{
	List *patterns = NIL;

	for (int i = 0; i < count; i++)
		patterns = lappend(patterns,
		                   pattern_for(keys[i].sk_strategy, DatumGetTextPP(keys[i].sk_argument)));
	return patterns;
}

/* The leaves of the rarest literal. With no literal, it is more than there can be. */
static Span
rarest_literal(const Tree *tree, List *patterns)
{
	Span rarest = {0, PG_UINT32_MAX};
	ListCell *cell;

	foreach (cell, patterns)
	{
		const LikePattern *pattern = lfirst(cell);

		for (int i = 0; i < pattern->literal_count && rarest.start < rarest.end; i++)
		{
			Span leaves = pattern->literals[i].text.length > 0
			                  ? tree_find(tree, pattern->literals[i].text)
			                  : rarest;

			if (leaves.end - leaves.start < rarest.end - rarest.start)
				rarest = leaves;
		}
	}
	return rarest;
}

static bool
is_plain_substring(List *patterns)
{
	const LikePattern *pattern = list_length(patterns) == 1 ? linitial(patterns) : NULL;

	return pattern != NULL && pattern->literal_count == 1 && pattern->literals[0].floats &&
	       pattern->open_ended && !pattern->has_skips;
}

/* In an encoding whose characters can be several code points, the matcher would miscount for _. */
static List *
testable_patterns(List *patterns, bool *is_lossy)
{
	List *testable = NIL;
	ListCell *cell;

	foreach (cell, patterns)
		if (((const LikePattern *) lfirst(cell))->has_skips && charset_joins_opaque())
			*is_lossy = true;
		else
			testable = lappend(testable, lfirst(cell));
	return testable;
}

static void *
open_rows(void *patterns, Segment *segment, bool *is_lossy)
{
	Tree tree = tree_open(segment);
	Span leaves = rarest_literal(&tree, patterns);
	RowCursor *cursor = palloc0(sizeof(RowCursor));

	cursor->segment = segment;
	cursor->by_places = leaves.end - leaves.start <= tree.text->length / BYTES_PER_LEAF;
	if (!cursor->by_places || !is_plain_substring(patterns))
		cursor->patterns = testable_patterns(patterns, is_lossy);
	vector_init(&cursor->places);
	for (uint32 leaf = leaves.start; cursor->by_places && leaf < leaves.end; leaf++)
		*vector_add(&cursor->places) = tree_leaf(&tree, leaf);
	uint32s_sort_unique(&cursor->places);
	return cursor;
}

static bool
next_candidate(RowCursor *cursor)
{
	if (!cursor->by_places)
	{
		if (cursor->next == cursor->segment->rows)
			return false;
		cursor->row = (uint32) cursor->next++;
		cursor->span = texts_row_span(cursor->segment, cursor->row);
		return true;
	}
	while (cursor->next < cursor->places.count &&
	       cursor->places.items[cursor->next] < cursor->span.end)
		cursor->next++;
	if (cursor->next == cursor->places.count)
		return false;
	cursor->row = texts_locate(cursor->segment, cursor->places.items[cursor->next], cursor->row,
	                           &cursor->span);
	return true;
}

static bool
next_row(void *state, uint32 *row)
{
	RowCursor *cursor = state;

	while (next_candidate(cursor))
	{
		int passed = 0;

		CHECK_FOR_INTERRUPTS();
		while (passed < list_length(cursor->patterns) &&
		       like_matches(list_nth(cursor->patterns, passed),
		                    texts_span(cursor->segment, cursor->span)))
			passed++;
		*row = cursor->row;
		if (passed == list_length(cursor->patterns))
			return true;
	}
	return false;
}

static double
time_per_byte(Relation index UNUSED, Strategy strategy, Oid collation,
              const struct varlena *argument)
{
	return text_condition_is_plain(strategy, collation, argument) ? TIME_DESCENT : -1;
}

static SegmentEstimate
estimate(Segment *segment, Strategy strategy, const struct varlena *argument)
{
	Tree tree = tree_open(segment);
	Span leaves = rarest_literal(&tree, list_make1(pattern_for(strategy, argument)));
	double count = leaves.end - leaves.start;

	return (SegmentEstimate){.max_rows = Min(count, segment->rows),
	                         .time =
	                             Min(count * BYTES_PER_LEAF, tree.text->length) * TIME_EVERY_ROW};
}

const SearchMethods tree_search_methods = {
	.accepts = accepts,
	.prepare = prepare,
	.open = open_rows,
	.next = next_row,
	.time_per_byte = time_per_byte,
	.estimate = estimate,
};

static void *
open_places(Segment *segment, Slice pattern)
{
	PlaceCursor *cursor = palloc(sizeof(PlaceCursor));

	cursor->tree = tree_open(segment);
	cursor->leaves = tree_find(&cursor->tree, pattern);
	return cursor;
}

static uint64
count_places(void *cursor)
{
	return ((PlaceCursor *) cursor)->leaves.end - ((PlaceCursor *) cursor)->leaves.start;
}

static bool
next_place(void *state, uint32 *offset)
{
	PlaceCursor *cursor = state;

	if (cursor->leaves.start == cursor->leaves.end)
		return false;
	*offset = tree_leaf(&cursor->tree, cursor->leaves.start++);
	return true;
}

const SubstringMethods tree_substring_methods = {
	.open = open_places,
	.count = count_places,
	.next = next_place,
};
