/*
 * matching.c
 *	  Finds the rows that match, for scans that need no order. It reads positions only for phrases.
 */
#include "postgres.h"

#include <math.h>

#include "compat.h"
#include "index/sieve/sieve.h"
#include "index/sieve/strict/bitmaps.h"
#include "index/sieve/strict/windows.h"
#include "search/query_type.h"

/* Nanoseconds for each byte of text. */
#define TIME_WORD 0.0005
#define TIME_MISSPELLED_WORD 0.02
#define TIME_EVERY_WORD 1.5

/* Nanoseconds to find one of the words that match a term, and to read a block of its postings. */
#define TIME_EXPANDED_WORD 300.0

/*
 * Each letter of a pattern leaves about one in this many words; one less if it can start anywhere.
 */
#define WORDS_PER_LETTER 12.0

typedef struct Cursor
{
	List *keys;          /* the Windows of each that fits in memory */
	const uint64 *among; /* or NULL */
	uint32 rows;
	uint32 next_row;
	RowSet possible;
} Cursor;

static void *
prepare(Relation index UNUSED, ScanKey keys, int count)
{
	List *plans = NIL;

	for (int i = 0; i < count; i++)
		plans = lappend(plans, plan_create(DatumGetQuery(keys[i].sk_argument)));
	return plans;
}

static void *
open_cursor(void *plans, Segment *segment, bool *is_lossy)
{
	Vocabulary *vocabulary = vocabulary_open(segment);
	Cursor *cursor = palloc0(sizeof(Cursor));
	ListCell *cell;

	cursor->rows = segment->rows;
	foreach (cell, (List *) plans)
	{
		Windows *windows = windows_create(lfirst(cell), vocabulary, TIER_FUZZY2,
		                                  (RowRange){0, segment->rows}, windows_budget(), false);

		if (windows != NULL)
			cursor->keys = lappend(cursor->keys, windows);
		else
			*is_lossy = true;
	}
	return cursor;
}

static void
narrow(void *cursor, const uint64 *rows)
{
	((Cursor *) cursor)->among = rows;
}

/* False if no row of the window can match. */
static inline bool
open_window(Cursor *cursor, uint32 window)
{
	ListCell *cell;

	if (!row_set_load(&cursor->possible, cursor->among, window, cursor->rows))
		return false;
	foreach (cell, cursor->keys)
		if (windows_bound(lfirst(cell), window) == 0)
			return false;
	foreach (cell, cursor->keys)
	{
		Windows *windows = lfirst(cell);

		windows_forget(windows);
		windows_open(windows, window, &cursor->possible);
		cursor->possible = windows->possible;
	}
	return true;
}

static bool
row_matches(const Cursor *cursor, uint32 row)
{
	uint32 within = row % WINDOW_ROWS;
	ListCell *cell;

	foreach (cell, cursor->keys)
	{
		Windows *windows = lfirst(cell);

		if (!bitmap_has(windows->sure.words, within) &&
		    !program_matches(windows->plan->program,
		                     windows_row(windows, row, windows->row_chains[within])))
			return false;
	}
	return true;
}

static bool
next_row(void *state, uint32 *row)
{
	Cursor *cursor = state;

	while ((*row = cursor->next_row) < cursor->rows)
	{
		uint64 ahead;

		if (*row % WINDOW_ROWS == 0 && !open_window(cursor, *row / WINDOW_ROWS))
		{
			cursor->next_row += WINDOW_ROWS;
			continue;
		}
		ahead = cursor->possible.words[*row % WINDOW_ROWS / 64] >> *row % 64;
		*row = ahead != 0 ? *row + __builtin_ctzll(ahead) : *row | 63;
		cursor->next_row = *row + 1;
		if (ahead != 0 && *row < cursor->rows && row_matches(cursor, *row))
			return true;
	}
	return false;
}

static void
select_rows(void *plans, Segment *segment, uint64 *rows, bool *is_lossy)
{
	Vocabulary *vocabulary = vocabulary_open(segment);
	ListCell *cell;

	foreach (cell, (List *) plans)
	{
		const QueryPlan *plan = lfirst(cell);
		uint64 *doubtful = bitmaps_select(plan, vocabulary, rows);

		if (doubtful != NULL)
		{
			Cursor *cursor = open_cursor(list_make1(lfirst(cell)), segment, is_lossy);

			narrow(cursor, doubtful);
			for (uint32 row; next_row(cursor, &row);)
				bitmap_set(rows, row);
		}

		/* A NULL is stored as a row with no words. */
		for (uint32 row = 0; plan->matches_no_words &&
		                     (row = bitmap_next(rows, row, segment->rows)) < segment->rows;
		     row++)
			if (segment_row_is_null(segment, row))
				bitmap_clear(rows, row);
	}
}

/* Every word that a wildcard stands for has to be looked at. */
static double
least_time(const ScanKeyData *key, Segment *segment)
{
	const SieveQuery *query = DatumGetQuery(key->sk_argument);
	const Vocabulary *vocabulary = NULL;
	double time = 0;

	for (uint32 i = 0; i < query->term_count; i++)
	{
		Slice pattern = query_term_pattern(query, i);
		const char *star = memchr(pattern.bytes, '*', pattern.length);
		Descent descent;

		if (star == NULL)
			continue;
		vocabulary = vocabulary != NULL ? vocabulary : vocabulary_open(segment);
		if (star == pattern.bytes)
			time += vocabulary->root.branch.keys * TIME_EXPANDED_WORD /
			        pow(WORDS_PER_LETTER, (double) Min(pattern.length - 1, 4) - 1);
		else if (radix_descend(segment, &vocabulary->root,
		                       (Slice){pattern.bytes, star - pattern.bytes}, &descent))
			time += descent.node.branch.keys * TIME_EXPANDED_WORD;
	}
	return time;
}

static double
wildcard_time(Slice pattern)
{
	int letters = -(pattern.bytes[0] == '*');

	for (size_t i = 0; i < pattern.length; i++)
		letters += pattern.bytes[i] != '*';
	return TIME_EVERY_WORD / pow(WORDS_PER_LETTER, Max(letters, 0));
}

static double
time_per_byte(Relation index UNUSED, Strategy strategy UNUSED, Oid collation UNUSED,
              const struct varlena *argument)
{
	const SieveQuery *query = (const SieveQuery *) argument;
	double lookups = TIME_WORD;
	double expansions = 0;

	for (uint32 i = 0; query != NULL && i < query->term_count; i++)
	{
		Slice pattern = query_term_pattern(query, i);

		lookups += query_terms(query)[i].edits > 0 ? TIME_MISSPELLED_WORD : TIME_WORD;
		if (memchr(pattern.bytes, '*', pattern.length) != NULL)
			expansions += wildcard_time(pattern);
	}

	/* However many words there are, a sequential scan has to test them too. */
	return Min(lookups, 10 * TIME_MISSPELLED_WORD) + expansions;
}

/* The commonest word of a branch usually has most of its rows, and each other word a few. */
static double
count_word(Segment *segment, Slice word, bool is_prefix)
{
	Vocabulary *vocabulary = vocabulary_open(segment);
	Descent descent;
	double words;

	if (!is_prefix)
		return fmin(vocabulary_count(vocabulary, word), segment->rows);
	if (!radix_descend(segment, &vocabulary->root, word, &descent))
		return 0;
	words = descent.node.branch.keys;
	return fmin(descent.node.most_rows * (1 + log(words) / 4) + words - 1, segment->rows);
}

const SearchMethods sieve_search_methods = {
	.narrow = narrow,
	.select = select_rows,
	.least_time = least_time,
	.count_word = count_word,
	.prepare = prepare,
	.open = open_cursor,
	.next = next_row,
	.time_per_byte = time_per_byte,
};
