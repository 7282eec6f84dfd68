/*
 * corrections.c
 *	  Finds the likely word behind a misspelled one: at one edit, or failing that at two.
 */
#include "postgres.h"

#include "search/corrections.h"
#include "text/forms.h"
#include "text/joiners.h"

/* The fewest letters for one edit and for two. */
static const size_t letters_if_absent[] = {3, 6};
static const size_t letters_if_unknown[] = {5, 9};
static const size_t letters_if_unfinished[] = {4, 9};
static const size_t letters_if_hidden[] = {8, 9};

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

static bool
has_many_letters_together(Slice word)
{
	size_t letters = 0;

	for (size_t i = 0; i < word.length && letters < MIN_LETTERS_BESIDE_DIGITS; i++)
		letters = is_all_letters((Slice){word.bytes + i, 1})
		              ? letters + !utf8_is_continuation(word.bytes[i])
		              : 0;
	return letters >= MIN_LETTERS_BESIDE_DIGITS;
}

int
correction_edits_if_unknown(const Expansion *word)
{
	Slice letters = expansion_term(word)->pattern;

	if (word_has_digit(letters))
		return has_many_letters_together(letters);
	return edits_for(letters, word->is_prefix ? letters_if_unfinished : letters_if_unknown);
}

static Question *
ask_near(const Correction *correction, int edits, double min_rows, List **batch)
{
	return question_ask(
		batch,
		(Question){ASK_NEAR, list_make1(term_of_word(expansion_term(correction->word)->pattern)),
	               .edits = edits, .min_rows = min_rows});
}

Correction *
correction_begin(Expansion *word, const Question *count, Language *language,
                 const StatisticsSource *source, List **batch)
{
	Slice spelling = expansion_term(word)->pattern;
	size_t letters = utf8_count(spelling.bytes, spelling.length);
	bool is_hidden = count->close_rows > 0 && count->exact_rows == 0 && !word->is_prefix &&
	                 (expansion_term(word)->reach & REACH_FORMS) &&
	                 edits_for(spelling, letters_if_hidden) > 0;
	double rows = is_hidden ? 0 : count->rows;
	double min_rows = Max(FAR_COMMONER * (letters < MIN_LETTERS_OF_LONG ? SHORT_WORD_CAUTION : 1) *
	                          rows * sqrt(rows),
	                      1);
	Correction *correction;

	if (word_has_digit(spelling))
		word->statistics.edits = rows == 0 ? correction_edits_if_unknown(word) : 0;
	if (word_has_digit(spelling) ||
	    letters < (rows > 0 ? MIN_LETTERS_IF_PRESENT : letters_if_absent[0]) ||
	    min_rows > source->collection.rows)
		return NULL;
	correction = palloc(sizeof(Correction));
	*correction = (Correction){word, language, .is_hidden = is_hidden};
	correction->near = ask_near(correction, 1, min_rows, batch);
	return correction;
}

/* The word finds those already. */
static void
drop_forms(Correction *correction)
{
	const ParsedTerm *term = expansion_term(correction->word);
	Forms forms = forms_of_word(correction->language, term->pattern, parsed_term_spelling(term));
	ListCell *cell;

	foreach (cell, correction->near->near)
		if (forms_include(&forms, *(Slice *) lfirst(cell)))
			correction->near->near = foreach_delete_current(correction->near->near, cell);
}

/* A form that is one edit away is as likely to have been meant as anything further. */
static void
look_further(Correction *correction, List **batch)
{
	if (correction->near->near == NIL &&
	    (correction->is_hidden || correction->word->statistics.rows == 0) &&
	    edits_for(question_word(correction->near),
	              correction->is_hidden ? letters_if_hidden : letters_if_absent) > 1)
		correction->near = ask_near(correction, 2, 1, batch);
}

static void
conclude(Correction *correction, const StatisticsSource *source)
{
	TermStatistics *statistics = &correction->word->statistics;
	int edits_if_unknown = correction_edits_if_unknown(correction->word);
	const Question *best = NULL;
	ListCell *cell;

	foreach (cell, correction->counts)
		if (best == NULL || ((Question *) lfirst(cell))->rows > best->rows)
			best = lfirst(cell);
	if (best != NULL && best->rows >= correction->near->min_rows)
	{
		*statistics = (TermStatistics){statistics->rows + best->rows, correction->near->edits};
		correction->likely = question_word(best);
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

		if (correction->is_hidden)
			drop_forms(correction);
		foreach (near, correction->near->near)
			correction->counts =
				lappend(correction->counts, question_ask_word(&batch, *(Slice *) lfirst(near)));
	}
	source->answer(source, batch);
	foreach (cell, corrections)
		conclude(lfirst(cell), source);
}
