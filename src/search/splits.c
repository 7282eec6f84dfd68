/*
 * splits.c
 *	  Tells the splits that people write from those that are several words by chance.
 *
 * Most cuts of a word are the second kind, and a phrase of common words is slow to find. So unless
 * the word is absent, a part is rare, or it was typed in pieces, a split has to be usual.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/cuts.h"
#include "search/groupings.h"
#include "search/splits.h"
#include "text/forms.h"
#include "text/joiners.h"

/* Of the rows of the word, and of those of its rarest part. A smaller sample shows that. */
#define USUAL_SHARE (1.0 / 16)
#define QUICKLY_SAMPLED_ROWS 32

/* A split of an absent word is tried even if the sample missed it, unless its parts are common. */
#define MAX_UNSEEN_ROWS 1024

/* Only so rare a word is tried as three or more. */
#define MAX_ROWS_TO_REGROUP 3

#define MAX_ENDING_BYTES 4
#define MAX_JOINS 8

/* The cuts of a compound that are tried, and the least that they leave on either side. */
#define MAX_COMPOUND_CUTS 2
#define MIN_PART_LETTERS 3

typedef enum Standard
{
	STANDARD_SEEN,   /* the sample has it */
	STANDARD_LIKELY, /* or may well have missed it */
	STANDARD_USUAL
} Standard;

typedef struct Candidate
{
	Expansion expansion;
	Standard standard;
	Question *question; /* NULL if it is taken on trust */
} Candidate;

struct Splitting
{
	const SearchOptions *options;
	const Expansion *cuts;
	Slice letters;
	CutSet natural;
	Question *parts;
	TermStatistics word;
	double rows; /* of the word; 0 if it is misspelled, and -1 before that is known */
	VECTOR(Candidate) candidates;
};

Splitting *
splitting_begin(const SearchOptions *options, const Expansion *cuts, List **batch)
{
	Splitting *splitting = palloc(sizeof(Splitting));

	*splitting = (Splitting){options, cuts, cuts_letters(cuts), cuts_natural(cuts), .rows = -1};
	splitting->parts = question_ask(
		batch, (Question){ASK_PARTS, .terms = list_make1(term_of_word(splitting->letters)),
	                      .is_unfinished = cuts->is_prefix});
	vector_init(&splitting->candidates);
	return splitting;
}

static void
add_candidate(Splitting *splitting, Expansion expansion, Standard standard, List **batch)
{
	Question *question = question_ask_expansion(
		batch, &expansion, standard == STANDARD_USUAL ? QUICKLY_SAMPLED_ROWS : SAMPLED_ROWS);

	question->is_shared_out = standard == STANDARD_USUAL;
	*vector_add(&splitting->candidates) = (Candidate){expansion, standard, question};
}

static uint32
rows_of_completion(const WordParts *parts, size_t offset)
{
	return parts->completions[offset] <= MAX_COMPLETIONS
	           ? *word_parts_rows(parts, offset, parts->length + 1)
	           : 0;
}

/* Of the letters from an offset on, or else of a shorter or longer word that may be a form of them.
 */
static double
rows_of_tail(const Splitting *splitting, size_t offset, bool is_loose)
{
	const WordParts *parts = &splitting->parts->parts;
	Slice tail = slice_from(splitting->letters, offset);
	uint32 rows = *word_parts_rows(parts, offset, parts->length);
	bool inflects =
		(expansion_term(splitting->cuts)->reach & REACH_FORMS) && tail.length >= MIN_PART_LETTERS;

	if (rows > 0 || !is_loose || !(inflects || splitting->cuts->is_prefix))
		return rows;
	rows = rows_of_completion(parts, offset);
	for (size_t length = tail.length - 1; inflects && rows == 0 && length >= MIN_PART_LETTERS &&
	                                      length + MAX_ENDING_BYTES >= tail.length;
	     length--)
		if (*word_parts_rows(parts, offset, offset + length) > 0)
		{
			Forms forms = forms_of_word(splitting->options->language, tail, tail);

			if (forms_include(&forms, (Slice){tail.bytes, length}))
				rows = *word_parts_rows(parts, offset, offset + length);
		}
	return rows;
}

static void
ask_halves(Splitting *splitting, size_t offset, List **batch)
{
	const WordParts *parts = &splitting->parts->parts;
	double rows = splitting->rows;
	double rarest = *word_parts_rows(parts, 0, offset);
	bool is_open = rows < MANY_ROWS && rows_of_completion(parts, offset) > 0;

	if (rarest > 0)
		rarest = fmin(rarest, rows_of_tail(splitting, offset, rows < MANY_ROWS));
	if (rarest == 0 || CUT_BEFORE(offset) == splitting->natural ||
	    (rows >= MANY_ROWS && rarest < rows * USUAL_SHARE) ||
	    !cuts_allow(splitting->options, splitting->cuts, offset))
		return;
	add_candidate(splitting,
	              cuts_split(splitting->options, splitting->cuts, CUT_BEFORE(offset), is_open),
	              rows >= MANY_ROWS || (rows > 0 && rarest > SAMPLED_ROWS) ? STANDARD_USUAL
	              : *word_parts_rows(parts, offset, parts->length) > 0     ? STANDARD_LIKELY
	                                                                       : STANDARD_SEEN,
	              batch);
}

static void
ask_groupings(Splitting *splitting, List **batch)
{
	Groupings groupings = groupings_find(splitting->letters, &splitting->parts->parts);

	for (int i = 0; i < groupings.count; i++)
		if (groupings.sets[i] != splitting->natural)
			add_candidate(splitting,
			              cuts_split(splitting->options, splitting->cuts, groupings.sets[i], false),
			              STANDARD_SEEN, batch);
}

/* The longest last parts come first. */
static void
ask_compound_parts(Splitting *splitting, List **batch)
{
	Slice letters = splitting->letters;
	int tried = 0;

	for (size_t offset = 1; offset < letters.length && tried < MAX_COMPOUND_CUTS; offset++)
		if (utf8_count(letters.bytes, offset) >= MIN_PART_LETTERS &&
		    utf8_count(letters.bytes + offset, letters.length - offset) >= MIN_PART_LETTERS &&
		    rows_of_tail(splitting, offset, true) > 0 &&
		    cuts_allow(splitting->options, splitting->cuts, offset))
		{
			add_candidate(splitting, cuts_parts(splitting->options, splitting->cuts, offset, false),
			              STANDARD_SEEN, batch);
			add_candidate(splitting, cuts_parts(splitting->options, splitting->cuts, offset, true),
			              STANDARD_SEEN, batch);
			tried++;
		}
}

static bool
has_join(const Splitting *splitting, Slice word)
{
	for (size_t i = 0; i < splitting->candidates.count; i++)
		if (slice_equals(expansion_term(&splitting->candidates.items[i].expansion)->pattern, word))
			return true;
	return false;
}

/* A word that was typed in pieces finds them with any joiners already, so it only lacks the solid
 * one. */
static void
ask_joins(Splitting *splitting, List **batch)
{
	const WordParts *parts = &splitting->parts->parts;
	Slice typed = expansion_term(splitting->cuts)->pattern;
	CutSet between_pieces =
		splitting->rows < MANY_ROWS && splitting->natural == 0 ? parts->between_pieces : 0;
	ListCell *cell;

	if (splitting->letters.length > 0 && !slice_equals(splitting->letters, typed))
		add_candidate(splitting, cuts_join(splitting->options, splitting->cuts, splitting->letters),
		              STANDARD_SEEN, batch);
	for (size_t offset = 1; offset < parts->length && !word_is_number(typed); offset++)
		if (between_pieces & CUT_BEFORE(offset))
			add_candidate(splitting, cuts_join_at(splitting->options, splitting->cuts, offset),
			              STANDARD_SEEN, batch);
	foreach (cell, parts->joined)
	{
		Slice word = *(Slice *) lfirst(cell);

		if (splitting->candidates.count < MAX_JOINS && !slice_equals(word, typed) &&
		    !has_join(splitting, word) &&
		    (splitting->natural == 0 || splitting->letters.length <= MIN_LETTERS_BESIDE_DIGITS))
			add_candidate(splitting, cuts_join(splitting->options, splitting->cuts, word),
			              STANDARD_SEEN, batch);
	}
}

/* What a sample of partitions lacks can be in the others. */
static void
assume_candidates(Splitting *splitting)
{
	Expansions assumed;

	vector_init(&assumed);
	cuts_assume(splitting->options, splitting->cuts, &assumed);
	for (size_t i = 0; i < assumed.count; i++)
		*vector_add(&splitting->candidates) = (Candidate){.expansion = assumed.items[i]};
}

void
splitting_ask(Splitting *splitting, TermStatistics word, const StatisticsSource *source,
              List **batch)
{
	const Language *language = splitting->options->language;
	double rows = word.edits > 0 ? 0 : word.rows;

	CHECK_FOR_INTERRUPTS();
	splitting->word = word;
	if (splitting->rows == rows)
		return;
	splitting->rows = rows;
	splitting->candidates.count = 0;
	ask_joins(splitting, batch);
	if (splitting->natural != 0)
		add_candidate(splitting,
		              cuts_split(splitting->options, splitting->cuts, splitting->natural, true),
		              STANDARD_LIKELY, batch);
	for (size_t offset = 1; offset < splitting->letters.length; offset++)
		ask_halves(splitting, offset, batch);
	if (rows <= MAX_ROWS_TO_REGROUP)
		ask_groupings(splitting, batch);
	if (language != NULL && language_rules_of(language)->has_compounds &&
	    is_all_letters(splitting->letters))
		ask_compound_parts(splitting, batch);
	if (source->is_sample && rows == 0)
		assume_candidates(splitting);
}

/* 0 if it is not worth its time. */
static double
rows_of_candidate(const Splitting *splitting, const Candidate *candidate)
{
	const Question *question = candidate->question;

	if (question == NULL)
		return 1;
	if (candidate->standard == STANDARD_USUAL)
		return question->rows >= Max(splitting->rows, question->rarest_rows) * USUAL_SHARE
		           ? question->rows
		           : 0;
	return candidate->standard == STANDARD_LIKELY && splitting->rows == 0 &&
	               question->rarest_rows > SAMPLED_ROWS && question->rarest_rows <= MAX_UNSEEN_ROWS
	           ? fmax(question->rows, 1)
	           : question->rows;
}

/* The letters of "windwos11" are as misspelled when they stand apart. */
void
splitting_finish(const Splitting *splitting, const StatisticsSource *source, TermTable *table)
{
	for (size_t i = 0; i < splitting->candidates.count; i++)
	{
		const Candidate *candidate = &splitting->candidates.items[i];
		double rows = fmin(rows_of_candidate(splitting, candidate), source->collection.rows);

		if (rows > 0)
			term_table_add(table, expansion_key(&candidate->expansion), (TermStatistics){rows, 0});
	}
	if (splitting->word.edits > 0 && splitting->natural != 0 && word_has_digit(splitting->letters))
	{
		Expansion split = cuts_split(splitting->options, splitting->cuts, splitting->natural, true);

		term_table_add(table, expansion_key(&split), (TermStatistics){0, 1});
	}
}
