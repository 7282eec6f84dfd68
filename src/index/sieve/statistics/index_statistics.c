/*
 * index_statistics.c
 *	  Puts each batch of questions to the segments and logs of an index, and adds up their answers.
 *
 * The largest segments go first. If they are a good sample, they settle the questions that are only
 * about what is common.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/format.h"
#include "index/sieve/statistics/pending_statistics.h"
#include "index/sieve/statistics/segment_statistics.h"
#include "index/sieve/statistics/index_statistics.h"

/* Once pending rows of this size have been read, those of further partitions are left out. */
#define ENOUGH_PENDING_BYTES (96 * 1024)

/* This many segments, the oldest and largest, keep their pages from one batch to the next. */
#define KEEPING_SEGMENTS 3

/* A good sample has this many rows, and this share of them all. */
#define SAMPLE_ROWS 16384
#define SAMPLE_SHARE 0.3

typedef struct IndexStatistics
{
	StatisticsSource source; /* first, so that a source is also its IndexStatistics */
	Language *language;
	List *views;
	List *segments;      /* of Vocabulary, largest first */
	int sample_segments; /* 0 if no fewer than all will do */
	double sample_rows;
	List *logs; /* of PendingWords */
	size_t pending_bytes;
	double field_rows[FIELD_COUNT];
	double field_words[FIELD_COUNT];
} IndexStatistics;

static Inquiry
prepare_question(const IndexStatistics *statistics, Question *question)
{
	Inquiry inquiry = {question, .language = statistics->language,
	                   .all_rows = statistics->source.collection.rows};
	size_t length = question_word(question).length;

	if (question->kind == ASK_PARTS)
	{
		question->parts =
			(WordParts){length, .rows = palloc0(length * (length + 2) * sizeof(uint32))};
		return inquiry;
	}
	inquiry.terms = palloc(list_length(question->terms) * sizeof(Term));
	for (int i = 0; i < list_length(question->terms); i++)
	{
		ParsedTerm term = *(ParsedTerm *) list_nth(question->terms, i);

		if (question->kind == ASK_NEAR)
			term = (ParsedTerm){term.pattern, .edits = question->edits, .reach = REACH_PIECES};
		term_init_parsed(&inquiry.terms[i], &term, statistics->language);
	}
	return inquiry;
}

static void
scale_parts(WordParts *parts, double scale)
{
	for (size_t i = 0; i < parts->length * (parts->length + 2); i++)
		parts->rows[i] = (uint32) Min(parts->rows[i] * scale, PG_UINT32_MAX);
}

/* Returns how many are left to ask. */
static int
settle_by_sample(const IndexStatistics *statistics, Inquiry *inquiries, int count)
{
	double scale = statistics->source.collection.rows / statistics->sample_rows;
	int left = 0;

	for (Inquiry *inquiry = inquiries; inquiry < inquiries + count; inquiry++)
	{
		Question *question = inquiry->question;
		WordParts *parts = &question->parts;

		if (question->kind == ASK_PHRASE && question->is_shared_out)
		{
			question->rows = question->close_rows = ceil(question->rows * scale);
			question->rarest_rows *= scale;
			continue;
		}
		if (question->kind == ASK_NEAR && question->min_rows > 1)
			continue;
		inquiry->is_settled = question->kind == ASK_PARTS && parts->length > 0 &&
		                      *word_parts_rows(parts, 0, parts->length) * scale >= MANY_ROWS;
		if (inquiry->is_settled)
			scale_parts(parts, scale);
		inquiries[left++] = *inquiry;
	}
	return left;
}

static void
answer(StatisticsSource *source, List *questions)
{
	IndexStatistics *statistics = (IndexStatistics *) source;
	int count = list_length(questions);
	Inquiry *inquiries;
	ListCell *cell;

	if (count == 0)
		return;
	inquiries = palloc_extended(count * sizeof(Inquiry), MCXT_ALLOC_HUGE);
	for (int i = 0; i < count; i++)
		inquiries[i] = prepare_question(statistics, list_nth(questions, i));
	foreach (cell, statistics->segments)
	{
		segment_answer(lfirst(cell), inquiries, count);
		if (((Vocabulary *) lfirst(cell))->segment->kept_slots == 0)
			segment_release(((Vocabulary *) lfirst(cell))->segment);
		if (foreach_current_index(cell) + 1 == statistics->sample_segments)
			count = settle_by_sample(statistics, inquiries, count);
	}
	foreach (cell, statistics->logs)
		for (int i = 0; i < count; i++)
			pending_answer(lfirst(cell), &inquiries[i]);
}

static void
add_totals(IndexStatistics *statistics, const FieldTotals *totals)
{
	statistics->source.collection.rows += totals->rows_with_words;
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		statistics->field_rows[field] += totals->rows[field];
		statistics->field_words[field] += (double) totals->words[field];
	}
}

static void
add_segment(IndexStatistics *statistics, Segment *segment)
{
	bool keeps_pages = list_length(statistics->segments) < KEEPING_SEGMENTS;
	Vocabulary *vocabulary;

	if (keeps_pages)
		segment_keep_pages(segment);
	vocabulary = vocabulary_open(segment);
	statistics->segments = lappend(statistics->segments, vocabulary);
	add_totals(statistics, &vocabulary->header.totals);
	if (!keeps_pages)
		segment_release(segment);
}

static void
add_log(IndexStatistics *statistics, const PendingWords *words)
{
	statistics->logs = lappend(statistics->logs, unconstify(PendingWords *, words));
	statistics->pending_bytes += words->bytes;
	add_totals(statistics, &words->totals);
}

static void
add_leaf(IndexStatistics *statistics, const Leaf *leaf)
{
	View *view = format_open_view(leaf->index, NULL);
	const Directory *directory = view->directory;
	bool reads_logs = statistics->pending_bytes < ENOUGH_PENDING_BYTES;

	statistics->views = lappend(statistics->views, view);

	/* An index that waits to be rebuilt has nothing to tell. */
	if (!format_can_search(leaf->index, &directory->meta))
		return;
	for (const Run *run = directory->runs.items;
	     run < directory->runs.items + directory->runs.count; run++)
		if (run->entry.state == RUN_SEGMENT)
			add_segment(statistics, segment_open(view, run));
		else if (run->entry.state == RUN_LOG && reads_logs)
			add_log(statistics, pending_words_open(view, run));
		else if (run->entry.state == RUN_LOG)
			statistics->source.is_sample = true;
}

static inline uint32
rows_of_segment(const ListCell *cell)
{
	return ((const Vocabulary *) lfirst(cell))->header.totals.rows_with_words;
}

static int
compare_segments(const ListCell *a, const ListCell *b)
{
	return (rows_of_segment(a) < rows_of_segment(b)) - (rows_of_segment(a) > rows_of_segment(b));
}

static void
choose_sample(IndexStatistics *statistics)
{
	double all_rows = statistics->source.collection.rows;
	ListCell *cell;

	list_sort(statistics->segments, compare_segments);
	foreach (cell, statistics->segments)
	{
		statistics->sample_rows += rows_of_segment(cell);
		if (statistics->sample_rows >= Max(SAMPLE_ROWS, all_rows * SAMPLE_SHARE))
		{
			statistics->sample_segments =
				statistics->sample_rows < all_rows ? foreach_current_index(cell) + 1 : 0;
			return;
		}
	}
}

StatisticsSource *
index_statistics_open(const Leaves *leaves, Language *language)
{
	IndexStatistics *statistics = palloc0(sizeof(IndexStatistics));
	ListCell *cell;

	statistics->source = (StatisticsSource){.is_sample = leaves->is_sample, .answer = answer};
	statistics->language = language;
	foreach (cell, leaves->items)
		add_leaf(statistics, lfirst(cell));
	choose_sample(statistics);
	for (int field = 0; field < FIELD_COUNT; field++)
		if (statistics->field_rows[field] > 0)
			statistics->source.collection.mean_lengths[field] =
				round_mean_length(statistics->field_words[field] / statistics->field_rows[field]);
	return &statistics->source;
}

void
index_statistics_close(StatisticsSource *source)
{
	IndexStatistics *statistics = (IndexStatistics *) source;
	ListCell *cell;

	foreach (cell, statistics->segments)
		segment_release(((Vocabulary *) lfirst(cell))->segment);
	foreach (cell, statistics->views)
		view_close(lfirst(cell));
	pending_words_trim();
}
