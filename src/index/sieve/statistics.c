/*
 * statistics.c
 *	  Keeps every segment open, and the pending rows' words in memory.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "index/sieve/lookup_memo.h"
#include "index/sieve/sieve.h"
#include "index/sieve/statistics.h"
#include "index/sieve/vocabulary.h"
#include "index/sieve/word_cursor.h"
#include "store/log_reader.h"

/* With more, each drops its pins after use. */
#define FEW_SEGMENTS 8

/* This many of those, the oldest and largest, keep the pages that they have read. */
#define KEEPING_SEGMENTS 3

/* Among the numbers of the pending rows' words. */
#define END_OF_PART PG_UINT32_MAX
#define END_OF_ROW (PG_UINT32_MAX - 1)

typedef struct PendingWord
{
	Slice spelling;
	uint32 rows;
	uint32 last_row;
} PendingWord;

typedef struct IndexStatistics
{
	Statistics methods; /* first, so that they are also their IndexStatistics */
	Language *language;
	List *views;
	List *segments; /* of Vocabulary */
	ExpansionVector expansions;
	double rows;
	double field_rows[FIELD_COUNT];
	double field_words[FIELD_COUNT];

	FieldTotals pending_totals;
	word_table_hash *pending_numbers;
	VECTOR(PendingWord) pending_words;
	Uint32Vector pending_text;
	WordReader reader;
} IndexStatistics;

static inline Vocabulary *
vocabulary_at(const IndexStatistics *statistics, int number)
{
	if (number > 0 && list_length(statistics->segments) > FEW_SEGMENTS)
		segment_release(((Vocabulary *) list_nth(statistics->segments, number - 1))->segment);
	return number < list_length(statistics->segments) ? list_nth(statistics->segments, number)
	                                                  : NULL;
}

#define foreach_vocabulary(vocabulary, statistics) \
	for (int place = 0; ((vocabulary) = vocabulary_at(statistics, place)) != NULL; place++)

static double
count_exact(const IndexStatistics *statistics, Slice word)
{
	const TableWord *pending = statistics->pending_words.count > 0
	                               ? word_table_lookup(statistics->pending_numbers, word)
	                               : NULL;
	double rows = pending != NULL ? statistics->pending_words.items[pending->number].rows : 0;
	Vocabulary *vocabulary;

	foreach_vocabulary (vocabulary, statistics)
		rows += vocabulary_find(vocabulary, word).rows;
	return rows;
}

static Cuts
find_cuts(Statistics *methods, Slice word)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	uint64 pending = statistics->pending_words.count > 0 ? PG_UINT64_MAX : 0;
	Cuts cuts = {pending, pending};
	Vocabulary *vocabulary;

	foreach_vocabulary (vocabulary, statistics)
		radix_find_cuts(vocabulary->segment, &vocabulary->root, word, &cuts.words, &cuts.joined);
	return cuts;
}

static double
count_word(Statistics *methods, Slice word, uint8 reach, bool is_prefix)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	Vocabulary *vocabulary;
	double rows = 0;
	Term term;

	if (reach == 0 && !is_prefix)
		return count_exact(statistics, word);
	if (is_prefix)
	{
		char *pattern = memcpy(palloc(word.length + 1), word.bytes, word.length);

		pattern[word.length] = '*';
		word = (Slice){pattern, word.length + 1};
	}
	term_init_from(&term, word, (QueryTerm){.reach = reach}, statistics->language);
	foreach_vocabulary (vocabulary, statistics)
	{
		vocabulary_expand(vocabulary, &term, TIER_INFIX, &statistics->expansions);
		for (size_t i = 0; i < statistics->expansions.count; i++)
			rows += statistics->expansions.items[i].postings.rows;
	}
	CHECK_FOR_INTERRUPTS();
	for (size_t i = 0; i < statistics->pending_words.count; i++)
		if (term_tier(&term, statistics->pending_words.items[i].spelling) != TIER_NONE)
			rows += statistics->pending_words.items[i].rows;
	return Min(rows, statistics->rows);
}

static double
count_other(Statistics *methods, Slice word, Slice other, double most)
{
	double rows = slice_equals(word, other) || word_is_marker(other)
	                  ? 0
	                  : count_word(methods, other, 0, false);

	return Max(most, rows);
}

/* A word with that many rows in all has its share of them in some segment, or in the pending rows.
 */
static double
count_near(Statistics *methods, Slice word, int edits, double at_least)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	double share = ceil(at_least / (double) (list_length(statistics->segments) +
	                                         (statistics->pending_words.count > 0)));
	Vocabulary *vocabulary;
	uint8 first_byte = at_least > 1 || edits > 1 ? (uint8) word.bytes[0] : 0;
	Uint32Vector numbers;
	double most = 0;
	Term term;

	if (at_least > statistics->rows)
		return 0;
	term_init_from(&term, word, (QueryTerm){.edits = (uint8) edits}, NULL);
	vector_init(&numbers);
	foreach_vocabulary (vocabulary, statistics)
	{
		numbers.count = 0;
		vocabulary_find_near(vocabulary, &term, edits, (uint32) Min(share, PG_UINT32_MAX),
		                     first_byte, &numbers);
		for (size_t i = 0; i < numbers.count; i++)
			most =
				count_other(methods, word, vocabulary_spelling(vocabulary, numbers.items[i]), most);
	}
	for (const PendingWord *other = statistics->pending_words.items;
	     other < statistics->pending_words.items + statistics->pending_words.count; other++)
		if (other->rows >= share &&
		    (first_byte == 0 || (uint8) other->spelling.bytes[0] == first_byte) &&
		    term_tier(&term, other->spelling) != TIER_NONE)
			most = count_other(methods, word, other->spelling, most);
	return most >= at_least ? most : 0;
}

static double
count_phrase_in_segment(const Vocabulary *vocabulary, List *terms, uint32 sample)
{
	WordCursor **words = palloc(list_length(terms) * sizeof(WordCursor *));
	PhraseCursor *phrase;
	uint32 tried = 0;
	double rows = 0;

	for (int i = 0; i < list_length(terms); i++)
	{
		Postings postings =
			vocabulary_find(vocabulary, ((ParsedTerm *) list_nth(terms, i))->pattern);

		if (postings.rows == 0)
			return 0;
		words[i] = word_cursor_create(vocabulary->segment, postings, TIER_EXACT);
	}
	phrase = phrase_cursor_create(words, list_length(terms));
	for (uint32 row = 0; tried < sample && (row = word_cursor_seek(phrase->rarest, row)) != NO_ROW;
	     row++, tried++)
		rows += phrase_cursor_count(phrase, row) > 0;
	if (tried < phrase->rarest->rows)
		rows = ceil(rows * phrase->rarest->rows / Max(tried, 1));
	for (int i = 0; i < list_length(terms); i++)
	{
		pfree(words[i]->skips.items);
		pfree(words[i]);
	}
	return rows;
}

static double
count_pending_phrase(const IndexStatistics *statistics, List *terms)
{
	const Uint32Vector *text = &statistics->pending_text;
	size_t count = list_length(terms);
	uint32 *numbers = palloc(count * sizeof(uint32));
	bool is_counted = false;
	double rows = 0;

	for (size_t i = 0; i < count; i++)
	{
		const TableWord *word = word_table_lookup(
			statistics->pending_numbers, ((ParsedTerm *) list_nth(terms, (int) i))->pattern);

		if (word == NULL)
			return 0;
		numbers[i] = word->number;
	}
	for (size_t at = 0; at + count <= text->count; at++)
		if (text->items[at] == END_OF_ROW)
			is_counted = false;
		else if (!is_counted && text->items[at] == numbers[0])
			rows += is_counted = memcmp(text->items + at, numbers, count * sizeof(uint32)) == 0;
	return rows;
}

static double
count_phrase(Statistics *methods, List *terms, uint32 sample, bool is_shared_out)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	double rows = count_pending_phrase(statistics, terms);
	Vocabulary *vocabulary;

	CHECK_FOR_INTERRUPTS();
	foreach_vocabulary (vocabulary, statistics)
		rows += count_phrase_in_segment(
			vocabulary, terms,
			is_shared_out ? (uint32) ceil(sample * vocabulary->header.totals.rows_with_words /
		                                  statistics->rows)
						  : sample);
	return rows;
}

static void
add_pending_word(IndexStatistics *statistics, Slice spelling)
{
	uint32 row = statistics->pending_totals.rows_with_words + 1;
	bool found;
	TableWord *entry = word_table_insert(statistics->pending_numbers, spelling, &found);
	PendingWord *word;

	if (!found)
	{
		entry->word = slice_copy(spelling);
		entry->number = (uint32) statistics->pending_words.count;
		*vector_add(&statistics->pending_words) = (PendingWord){.spelling = entry->word};
	}
	word = &statistics->pending_words.items[entry->number];
	word->rows += word->last_row != row;
	word->last_row = row;
	*vector_add(&statistics->pending_text) = entry->number;
}

static void
add_pending_row(IndexStatistics *statistics, Document document)
{
	uint32 lengths[FIELD_COUNT] = {0};

	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);

		for (word_reader_start(&statistics->reader, charset_to_utf8(part.text));
		     word_reader_next(&statistics->reader); lengths[part.field]++)
			add_pending_word(statistics, statistics->reader.word);
		*vector_add(&statistics->pending_text) = END_OF_PART;
	}
	*vector_add(&statistics->pending_text) = END_OF_ROW;
	field_totals_add(&statistics->pending_totals, lengths);
}

static void
add_totals(IndexStatistics *statistics, const FieldTotals *totals)
{
	statistics->rows += totals->rows_with_words;
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		statistics->field_rows[field] += totals->rows[field];
		statistics->field_words[field] += (double) totals->words[field];
	}
}

static void
add_run(IndexStatistics *statistics, View *view, const Run *run)
{
	LogReader reader;
	PendingRow row;

	if (run->entry.state == RUN_SEGMENT)
	{
		Vocabulary *vocabulary = vocabulary_open(segment_open(view, run));

		vocabulary->is_noted = true;
		statistics->segments = lappend(statistics->segments, vocabulary);
		add_totals(statistics, &vocabulary->header.totals);
		segment_release(vocabulary->segment);
	}
	else if (run->entry.state == RUN_LOG)
		for (log_reader_init(&reader, view, run); log_reader_next(&reader, &row);)
			if (row.value != NULL)
				add_pending_row(statistics, indexed_document(view->index, row.value));
}

/* An index that waits to be rebuilt has nothing to tell. */
static void
add_leaf(IndexStatistics *statistics, const Leaf *leaf)
{
	View *view = format_open_view(leaf->index, NULL);

	statistics->views = lappend(statistics->views, view);
	for (size_t i = 0;
	     format_can_search(leaf->index, &view->directory->meta) && i < view->directory->runs.count;
	     i++)
		add_run(statistics, view, &view->directory->runs.items[i]);
}

Statistics *
statistics_open(IndexArgument *argument, Recipe *recipe)
{
	IndexStatistics *statistics = palloc0(sizeof(IndexStatistics));
	ListCell *cell;

	statistics->methods = (Statistics){count_word, count_near, count_phrase, find_cuts};
	statistics->language = recipe->language;
	lookup_memo_start();
	statistics->pending_numbers = word_table_create(CurrentMemoryContext, 8, NULL);
	vector_init(&statistics->expansions);
	vector_init(&statistics->pending_words);
	vector_init(&statistics->pending_text);
	word_reader_init(&statistics->reader, false);
	foreach (cell, argument->leaves)
		add_leaf(statistics, lfirst(cell));
	add_totals(statistics, &statistics->pending_totals);
	foreach (cell, statistics->segments)
		if (list_length(statistics->segments) <= FEW_SEGMENTS &&
		    foreach_current_index(cell) < KEEPING_SEGMENTS)
			segment_keep_pages(((Vocabulary *) lfirst(cell))->segment);
	recipe->rows = statistics->rows;
	recipe->statistics = statistics->rows > 0 ? &statistics->methods : NULL;
	for (int field = 0; field < FIELD_COUNT; field++)
		if (statistics->field_rows[field] > 0)
			recipe->mean_lengths[field] = (float) (rint(10 * Max(statistics->field_words[field] /
			                                                         statistics->field_rows[field],
			                                                     1)) /
			                                       10);
	return &statistics->methods;
}

void
statistics_close(Statistics *methods)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	ListCell *cell;

	foreach (cell, statistics->segments)
		segment_release(((Vocabulary *) lfirst(cell))->segment);
	foreach (cell, statistics->views)
		view_close(lfirst(cell));
}
