/*
 * corrections.c
 *	  Finds the likely word behind a misspelled one: at one edit, or failing that at two.
 */
#include "postgres.h"

#include "search/corrections.h"

/* The fewest letters for one edit and for two. */
static const size_t letters_if_absent[] = {3, 6};
static const size_t letters_if_unknown[] = {5, 9};

/* A word in n rows is a misspelling of one in this many times n to the power of 1.5. */
#define FAR_COMMONER 10
#define MIN_LETTERS_IF_PRESENT 4

/* Short words are near to others by chance. */
#define MIN_LETTERS_OF_LONG 6
#define SHORT_WORD_CAUTION 3

static int
edits_for(Slice word, const size_t least[2])
{
	size_t letters = utf8_count(word.bytes, word.length);

	return (letters >= least[0]) + (letters >= least[1]);
}

int
correction_edits_if_unknown(Slice word)
{
	return edits_for(word, letters_if_unknown);
}

Correction *
correction_begin(Expansion *word, const StatisticsSource *source, List **batch)
{
	Slice spelling = expansion_term(word)->pattern;
	size_t letters = utf8_count(spelling.bytes, spelling.length);
	double rows = word->statistics.rows;
	double min_rows = Max(FAR_COMMONER * (letters < MIN_LETTERS_OF_LONG ? SHORT_WORD_CAUTION : 1) *
	                          rows * sqrt(rows),
	                      1);
	Correction *correction;

	if (letters < (rows > 0 ? MIN_LETTERS_IF_PRESENT : letters_if_absent[0]) ||
	    min_rows > source->collection.rows)
		return NULL;
	correction = palloc0(sizeof(Correction));
	correction->word = word;
	correction->near =
		question_ask(batch, (Question){ASK_NEAR, spelling, .edits = 1, .min_rows = min_rows});
	return correction;
}

static void
look_further(Correction *correction, List **batch)
{
	Slice word = correction->near->word;

	if (correction->near->near == NIL && correction->word->statistics.rows == 0 &&
	    edits_for(word, letters_if_absent) > 1)
		correction->near =
			question_ask(batch, (Question){ASK_NEAR, word, .edits = 2, .min_rows = 1});
}

static void
conclude(Correction *correction, const StatisticsSource *source)
{
	TermStatistics *statistics = &correction->word->statistics;
	int edits_if_unknown = correction_edits_if_unknown(correction->near->word);
	const Question *best = NULL;
	ListCell *cell;

	foreach (cell, correction->counts)
		if (best == NULL || ((Question *) lfirst(cell))->rows > best->rows)
			best = lfirst(cell);
	if (best != NULL && best->rows >= correction->near->min_rows)
	{
		*statistics = (TermStatistics){statistics->rows + best->rows, correction->near->edits};
		correction->likely = best->word;
	}

	/* Another shard or partition, or a later row, can have what these rows lack. */
	else if (statistics->rows == 0)
		statistics->edits = source->is_sample ? edits_if_unknown : Min(edits_if_unknown, 1);
}

void
corrections_finish(List *corrections, StatisticsSource *source)
{
	List *batch = NIL;
	ListCell *cell;
	ListCell *near;

	foreach (cell, corrections)
		look_further(lfirst(cell), &batch);
	source->answer(source, batch);
	batch = NIL;
	foreach (cell, corrections)
	{
		Correction *correction = lfirst(cell);

		foreach (near, correction->near->near)
			correction->counts = lappend(
				correction->counts,
				question_ask(&batch, (Question){ASK_WORD, .word = *(Slice *) lfirst(near)}));
	}
	source->answer(source, batch);
	foreach (cell, corrections)
		conclude(lfirst(cell), source);
}
