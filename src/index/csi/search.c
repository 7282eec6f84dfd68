/*
 * search.c
 *	  csi's side of index scans, of the substring functions and of cost estimates.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "compat.h"
#include "index/csi/csi.h"
#include "index/csi/finder.h"
#include "match/term_literals.h"
#include "match/term.h"
#include "text/regex.h"

/* Nanoseconds for each byte of text. */
#define TIME_ANCHORED 0.005  /* a few chunks are searched */
#define TIME_UNANCHORED 0.15 /* all the text is searched */
#define TIME_EVERY_ROW 0.7   /* every row is matched by itself */

/* The shortest literal that has a key, with the usual anchor length. */
#define ANCHORED_BYTES 3

typedef struct Cursor
{
	Finder *finder;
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

static Finder *
finder_for_key(ScanKey key)
{
	if (key->sk_strategy == STRATEGY_MATCH)
		return finder_for_query_key(key);
	return is_regex(key->sk_strategy) ? finder_for_regex_key(key) : finder_for_text_key(key);
}

static void *
prepare(Relation index UNUSED, ScanKey keys, int count)
{
	List *finders = NIL;

	for (int i = 0; i < count; i++)
		finders = lappend(finders, finder_for_key(&keys[i]));
	return finder_and(finders);
}

static void *
open_cursor(void *finder, Segment *segment, bool *is_lossy UNUSED)
{
	Cursor *cursor = palloc(sizeof(Cursor));

	*cursor = (Cursor){.finder = finder, .reader = reader_open(segment)};
	finder_open(finder, cursor->reader);
	return cursor;
}

static bool
next_row(void *state, uint32 *row)
{
	Cursor *cursor = state;
	uint32 rows = cursor->reader->segment->rows;

	*row = finder_next(cursor->finder, cursor->next_row, rows);
	cursor->next_row = *row + 1;
	return *row < rows;
}

static double
literal_time(size_t bytes)
{
	return bytes >= ANCHORED_BYTES ? TIME_ANCHORED : bytes > 0 ? TIME_UNANCHORED : TIME_EVERY_ROW;
}

static double
term_time(const SieveQuery *query, uint32 number)
{
	Slice pieces[LEVENSHTEIN_MAX_EDITS + 1];
	Term term;

	term_init(&term, query, number);
	if (term.edits > 0 && term_split_for_edits(&term, pieces))
		return (term.edits + 1) * literal_time(pieces[0].length);
	return literal_time(term_required_literal(&term).length);
}

static double
node_time(const SieveQuery *query, const QueryNode *node)
{
	double time_per_byte = node->kind == NODE_OR ? 0 : TIME_EVERY_ROW;

	for (uint32 i = 0; node->kind == NODE_PHRASE && i < node->term_count; i++)
		time_per_byte = fmin(time_per_byte, term_time(query, node->first_term + i));
	foreach_child (child, node)
		if (child->kind != NODE_OPTIONAL)
			time_per_byte = node->kind == NODE_OR ? time_per_byte + node_time(query, child)
			                                      : fmin(time_per_byte, node_time(query, child));
	return fmin(time_per_byte, TIME_EVERY_ROW);
}

static double
required_time(const Required *required)
{
	double time_per_byte = required->any ? 0 : literal_time(required->literal.length);
	ListCell *cell;

	check_stack_depth();
	foreach (cell, required->children)
		time_per_byte = required->any ? time_per_byte + required_time(lfirst(cell))
		                              : fmin(time_per_byte, required_time(lfirst(cell)));
	return time_per_byte;
}

/* With no literal, the engine reads every row, just as it does in a sequential scan. */
static double
regex_time(Strategy strategy, const text *expression)
{
	const Required *required =
		regex_literals(text_to_utf8(expression), strategy == STRATEGY_IREGEX).required;

	return required != NULL ? required_time(required) : -1;
}

static double
time_per_byte(Relation index UNUSED, Strategy strategy, Oid collation,
              const struct varlena *argument)
{
	const SieveQuery *query = (const SieveQuery *) argument;
	const LikePattern *pattern;
	size_t longest = 0;

	if (!accepts_argument(strategy, collation, argument))
		return -1;
	if (argument == NULL)
		return TIME_ANCHORED;
	if (strategy == STRATEGY_MATCH)
		return query->node_count > 0 ? node_time(query, query->nodes) : 0;
	if (is_regex(strategy))
		return regex_time(strategy, argument);
	if (strategy == STRATEGY_EQUAL || strategy == STRATEGY_PREFIX)
		return literal_time(VARSIZE_ANY_EXHDR(argument) + 1);
	pattern = like_parse(text_to_utf8(argument), false);
	for (int i = 0; i < pattern->literal_count; i++)
		longest = Max(longest, pattern->literals[i].text.length);
	return literal_time(longest);
}

const SearchMethods csi_search_methods = {
	.is_lazy = true,
	.accepts = accepts,
	.prepare = prepare,
	.open = open_cursor,
	.next = next_row,
	.time_per_byte = time_per_byte,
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
	cursor->rows = open_cursor(finder_for_pattern(cursor->pattern), segment, NULL);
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
