/*
 * statistics.c
 *	  Keeps every segment open, and adds up what they and the pending rows tell.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/lookup_cache.h"
#include "index/sieve/pending_words.h"
#include "index/sieve/statistics.h"
#include "index/sieve/word_cursor.h"

/* With more, each drops its pins after use. */
#define FEW_SEGMENTS 8

/* This many of those, the oldest and largest, keep the pages that they have read. */
#define KEEPING_SEGMENTS 3

/* Once pending rows of this size have been read, those of further partitions are left out. */
#define ENOUGH_PENDING_BYTES (96 * 1024)

typedef struct IndexStatistics
{
	Statistics methods; /* first, so that they are also their IndexStatistics */
	Language *language;
	List *views;
	List *segments; /* of Vocabulary */
	List *logs;     /* of PendingWords */
	size_t pending_bytes;
	ExpansionVector expansions;
	double rows;
	double field_rows[FIELD_COUNT];
	double field_words[FIELD_COUNT];
} IndexStatistics;

static inline Vocabulary *
vocabulary_at(const IndexStatistics *statistics, int number)
{
	List *segments = statistics->segments;

	CHECK_FOR_INTERRUPTS();
	if (number > 0 && list_length(segments) > FEW_SEGMENTS)
		segment_release(((Vocabulary *) list_nth(segments, number - 1))->segment);
	return number < list_length(segments) ? list_nth(segments, number) : NULL;
}

#define foreach_vocabulary(vocabulary, statistics) \
	for (int place = 0; ((vocabulary) = vocabulary_at(statistics, place)) != NULL; place++)

static double
count_exact(const IndexStatistics *statistics, Slice word)
{
	Vocabulary *vocabulary;
	double rows = 0;
	ListCell *cell;

	foreach_vocabulary (vocabulary, statistics)
		rows += vocabulary_find(vocabulary, word).rows;
	foreach (cell, statistics->logs)
		rows += pending_words_count(lfirst(cell), word);
	return rows;
}

static Cuts
find_cuts(Statistics *methods, Slice word)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	Vocabulary *vocabulary;
	Cuts cuts = {0, 0};
	ListCell *cell;

	foreach_vocabulary (vocabulary, statistics)
		radix_find_cuts(vocabulary->segment, &vocabulary->root, word, &cuts.words, &cuts.joined);
	foreach (cell, statistics->logs)
		pending_words_find_cuts(lfirst(cell), word, &cuts);
	return cuts;
}

static double
count_word(Statistics *methods, Slice word, uint8 reach, bool is_prefix)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	Vocabulary *vocabulary;
	double rows = 0;
	ListCell *cell;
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
	foreach (cell, statistics->logs)
		rows += pending_words_count_term(lfirst(cell), &term);
	return Min(rows, statistics->rows);
}

static double
count_other(const IndexStatistics *statistics, Slice word, Slice other, double most)
{
	double rows =
		slice_equals(word, other) || word_is_marker(other) ? 0 : count_exact(statistics, other);

	return Max(most, rows);
}

/* A word with that many rows in all has its share of them in some segment or log. */
static uint32
share_of(const IndexStatistics *statistics, double rows, const FieldTotals *totals)
{
	return (uint32) fmax(ceil(rows * totals->rows_with_words / statistics->rows), 1);
}

static double
count_near(Statistics *methods, Slice word, int edits, double at_least)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	uint8 first_byte = at_least > 1 || edits > 1 ? (uint8) word.bytes[0] : 0;
	Vocabulary *vocabulary;
	Uint32Vector numbers;
	List *pending = NIL;
	double most = 0;
	ListCell *cell;
	Term term;

	if (at_least > statistics->rows)
		return 0;
	term_init_from(&term, word, (QueryTerm){.edits = (uint8) edits, .reach = REACH_PIECES}, NULL);
	vector_init(&numbers);
	foreach_vocabulary (vocabulary, statistics)
	{
		/* Rounding down lets the cache know it while the index grows. */
		uint32 share = pg_prevpower2_32(share_of(statistics, at_least, &vocabulary->header.totals));

		numbers.count = 0;
		vocabulary_find_near(vocabulary, &term, edits, share, first_byte, &numbers);
		for (size_t i = 0; i < numbers.count; i++)
			most = count_other(statistics, word, vocabulary_spelling(vocabulary, numbers.items[i]),
			                   most);
	}
	foreach (cell, statistics->logs)
		pending = pending_words_find_near(
			lfirst(cell), &term, share_of(statistics, at_least, pending_words_totals(lfirst(cell))),
			first_byte, pending);
	foreach (cell, pending)
		most = count_other(statistics, word, *(Slice *) lfirst(cell), most);
	return most >= at_least ? most : 0;
}

static double
sample_phrase(const Vocabulary *vocabulary, List *terms, uint32 sample)
{
	Postings *postings = palloc(list_length(terms) * sizeof(Postings));
	WordCursor **words = palloc(list_length(terms) * sizeof(WordCursor *));
	PhraseCursor *phrase;
	uint32 tried = 0;
	double rows = 0;

	for (int i = list_length(terms); i-- > 0;)
	{
		postings[i] = vocabulary_find(vocabulary, ((ParsedTerm *) list_nth(terms, i))->pattern);
		if (postings[i].rows == 0)
			return 0;
	}
	for (int i = 0; i < list_length(terms); i++)
		words[i] = word_cursor_create(vocabulary->segment, postings[i], TIER_EXACT);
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
count_phrase_in_segment(const Vocabulary *vocabulary, List *terms, Slice spelled, uint32 sample)
{
	Lookup lookup = {.kind = LOOKUP_PHRASE, .rows = sample};
	double rows;
	Slice known;

	if (lookup_cache_get(vocabulary, lookup, spelled, &known))
	{
		memcpy(&rows, known.bytes, sizeof(rows));
		return rows;
	}
	rows = sample_phrase(vocabulary, terms, sample);
	lookup_cache_put(vocabulary, lookup, spelled, (Slice){(const char *) &rows, sizeof(rows)});
	return rows;
}

static double
count_phrase(Statistics *methods, List *terms, uint32 sample, bool is_shared_out)
{
	IndexStatistics *statistics = (IndexStatistics *) methods;
	Vocabulary *vocabulary;
	ByteVector spelled;
	double rows = 0;
	ListCell *cell;

	vector_init(&spelled);
	foreach (cell, terms)
	{
		Slice word = ((ParsedTerm *) lfirst(cell))->pattern;

		bytes_append(&spelled, word.bytes, word.length);
		*vector_add(&spelled) = '\0';
	}
	foreach_vocabulary (vocabulary, statistics)
		rows += count_phrase_in_segment(
			vocabulary, terms, bytes_slice(&spelled),
			is_shared_out ? share_of(statistics, sample, &vocabulary->header.totals) : sample);
	foreach (cell, statistics->logs)
		rows += pending_words_count_phrase(lfirst(cell), terms);
	return rows;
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
add_run(IndexStatistics *statistics, View *view, const Run *run, bool reads_logs)
{
	if (run->entry.state == RUN_SEGMENT)
	{
		Vocabulary *vocabulary = vocabulary_open(segment_open(view, run));

		statistics->segments = lappend(statistics->segments, vocabulary);
		add_totals(statistics, &vocabulary->header.totals);
		segment_release(vocabulary->segment);
	}
	else if (run->entry.state == RUN_LOG && !reads_logs)
		statistics->methods.is_sample = true;
	else if (run->entry.state == RUN_LOG)
	{
		const PendingWords *words = pending_words_open(view, run);

		statistics->logs = lappend(statistics->logs, unconstify(PendingWords *, words));
		statistics->pending_bytes += pending_words_bytes(words);
		add_totals(statistics, pending_words_totals(words));
	}
}

/* An index that waits to be rebuilt has nothing to tell. */
static void
add_leaf(IndexStatistics *statistics, const Leaf *leaf)
{
	View *view = format_open_view(leaf->index, NULL);
	bool reads_logs = statistics->pending_bytes < ENOUGH_PENDING_BYTES;

	statistics->views = lappend(statistics->views, view);
	for (size_t i = 0;
	     format_can_search(leaf->index, &view->directory->meta) && i < view->directory->runs.count;
	     i++)
		add_run(statistics, view, &view->directory->runs.items[i], reads_logs);
}

Statistics *
statistics_open(IndexArgument *argument, Recipe *recipe)
{
	IndexStatistics *statistics = palloc0(sizeof(IndexStatistics));
	ListCell *cell;

	statistics->methods =
		(Statistics){count_word, count_near, count_phrase, find_cuts, argument->leaves.is_sample};
	statistics->language = recipe->language;
	vector_init(&statistics->expansions);
	foreach (cell, argument->leaves.items)
		add_leaf(statistics, lfirst(cell));
	foreach (cell, statistics->segments)
		if (list_length(statistics->segments) <= FEW_SEGMENTS &&
		    foreach_current_index(cell) < KEEPING_SEGMENTS)
			segment_keep_pages(((Vocabulary *) lfirst(cell))->segment);
	recipe->rows = statistics->rows;
	recipe->statistics = statistics->rows > 0 ? &statistics->methods : NULL;
	for (int field = 0; field < FIELD_COUNT; field++)
		if (statistics->field_rows[field] > 0)
		{
			double mean = statistics->field_words[field] / statistics->field_rows[field];

			recipe->mean_lengths[field] = (float) (rint(10 * Max(mean, 1)) / 10);
		}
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
	pending_words_trim();
}
