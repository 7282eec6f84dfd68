/*
 * search.c
 *	  csi's side of index scans, of the substring functions and of cost estimates.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "compat.h"
#include "csi/csi.h"
#include "csi/filter.h"
#include "query/term.h"
#include "text/regex.h"

/* Nanoseconds for each byte of text. */
#define EFFORT_ANCHORED 0.005  /* a few chunks are searched */
#define EFFORT_UNANCHORED 0.15 /* all the text is searched */
#define EFFORT_EVERY_ROW 0.7   /* every row is matched by itself */

/* The shortest literal that has a key, with the usual anchor length. */
#define ANCHORED_BYTES 3

typedef struct Cursor
{
	Filter *filter;
	Reader *reader;
	uint32 next_row;
} Cursor;

static bool
accepts_argument(Strategy strategy, Oid collation, const text *argument)
{
	return strategy == STRATEGY_MATCH || text_condition_is_plain(strategy, collation, argument);
}

static bool
accepts(const ScanKeyData *key)
{
	return accepts_argument(key->sk_strategy, key->sk_collation,
	                        (const text *) DatumGetPointer(key->sk_argument));
}

static bool
is_regex(Strategy strategy)
{
	return strategy == STRATEGY_REGEX || strategy == STRATEGY_IREGEX;
}

static Filter *
filter_for_key(ScanKey key)
{
	if (key->sk_strategy == STRATEGY_MATCH)
		return filter_for_query_key(key);
	return is_regex(key->sk_strategy) ? filter_for_regex_key(key) : filter_for_text_key(key);
}

static void *
prepare(Relation index UNUSED, ScanKey keys, int count)
{
	List *filters = NIL;

	for (int i = 0; i < count; i++)
		filters = lappend(filters, filter_for_key(&keys[i]));
	return filter_and(filters);
}

static void *
open_cursor(void *filter, Segment *segment, bool *is_lossy UNUSED)
{
	Cursor *cursor = palloc(sizeof(Cursor));

	*cursor = (Cursor){.filter = filter, .reader = reader_open(segment)};
	filter_open(filter, cursor->reader);
	return cursor;
}

static bool
next_row(void *state, uint32 *row)
{
	Cursor *cursor = state;
	uint32 rows = cursor->reader->segment->rows;

	*row = filter_next(cursor->filter, cursor->next_row, rows);
	cursor->next_row = *row + 1;
	return *row < rows;
}

static double
literal_effort(size_t bytes)
{
	return bytes >= ANCHORED_BYTES ? EFFORT_ANCHORED
	       : bytes > 0             ? EFFORT_UNANCHORED
	                               : EFFORT_EVERY_ROW;
}

static double
term_effort(const SieveQuery *query, uint32 number)
{
	Slice pieces[LEVENSHTEIN_MAX_EDITS + 1];
	Term term;

	term_init(&term, query, number);
	if (term.edits > 0 && term_split_for_edits(&term, pieces))
		return (term.edits + 1) * literal_effort(pieces[0].length);
	return literal_effort(term_required_literal(&term).length);
}

static double
node_effort(const SieveQuery *query, const QueryNode *node)
{
	double effort = node->kind == NODE_OR ? 0 : EFFORT_EVERY_ROW;

	for (uint32 i = 0; node->kind == NODE_PHRASE && i < node->term_count; i++)
		effort = fmin(effort, term_effort(query, node->first_term + i));
	foreach_child (child, node)
		effort = node->kind == NODE_OR ? effort + node_effort(query, child)
		                               : fmin(effort, node_effort(query, child));
	return fmin(effort, EFFORT_EVERY_ROW);
}

static double
required_effort(const Required *required)
{
	double effort = required->any ? 0 : literal_effort(required->literal.length);
	ListCell *cell;

	check_stack_depth();
	foreach (cell, required->children)
		effort = required->any ? effort + required_effort(lfirst(cell))
		                       : fmin(effort, required_effort(lfirst(cell)));
	return effort;
}

/* With no literal, the engine reads every row, just as it does in a sequential scan. */
static double
regex_effort(Strategy strategy, const text *expression)
{
	const Required *required =
		regex_literals(text_to_utf8(expression), strategy == STRATEGY_IREGEX).required;

	return required != NULL ? required_effort(required) : -1;
}

static double
effort(Relation index UNUSED, Strategy strategy, Oid collation, const struct varlena *argument)
{
	const SieveQuery *query = (const SieveQuery *) argument;
	const LikePattern *pattern;
	size_t longest = 0;

	if (!accepts_argument(strategy, collation, argument))
		return -1;
	if (argument == NULL)
		return EFFORT_ANCHORED;
	if (strategy == STRATEGY_MATCH)
		return query->node_count > 0 ? node_effort(query, query->nodes) : 0;
	if (is_regex(strategy))
		return regex_effort(strategy, argument);
	if (strategy == STRATEGY_EQUAL || strategy == STRATEGY_PREFIX)
		return literal_effort(VARSIZE_ANY_EXHDR(argument) + 1);
	pattern = like_parse(text_to_utf8(argument), false);
	for (int i = 0; i < pattern->literal_count; i++)
		longest = Max(longest, pattern->literals[i].text.length);
	return literal_effort(longest);
}

const SearchMethods csi_search_methods = {
	.is_lazy = true,
	.accepts = accepts,
	.prepare = prepare,
	.open = open_cursor,
	.next = next_row,
	.effort = effort,
};

/* Goes through the occurrences in each row that has any. */
typedef struct PlaceCursor
{
	Cursor *rows;
	LikePattern *pattern;
	uint32 row_offset;
	ByteVector row; /* a copy, since the caller reads the text too */
	size_t searched;
} PlaceCursor;

static void *
open_places(Segment *segment, Slice pattern)
{
	PlaceCursor *cursor = palloc0(sizeof(PlaceCursor));

	cursor->pattern = like_from_literal(pattern, LIKE_ANYWHERE);
	cursor->rows = open_cursor(filter_for_pattern(cursor->pattern), segment, NULL);
	vector_init(&cursor->row);
	return cursor;
}

static bool
next_place(void *state, uint32 *offset)
{
	PlaceCursor *cursor = state;
	Segment *segment = cursor->rows->reader->segment;

	for (;;)
	{
		Slice text = bytes_slice(&cursor->row);
		const char *found = like_find_occurrence(cursor->pattern, text.bytes + cursor->searched,
		                                         text.bytes + text.length);
		uint32 row;

		if (found != NULL)
		{
			cursor->searched = found + 1 - text.bytes;
			*offset = cursor->row_offset + (uint32) cursor->searched;
			return true;
		}
		if (!next_row(cursor->rows, &row))
			return false;
		text = texts_row(segment, row);
		cursor->row_offset = texts_row_start(segment, row);
		cursor->row.count = cursor->searched = 0;
		bytes_append(&cursor->row, text.bytes, text.length);
	}
}

const SubstringMethods csi_substring_methods = {
	.open = open_places,
	.next = next_place,
};
