/*
 * misspellings.c
 *	  Picks, of the words that a search corrects, those that it finds in no other way.
 *
 * A search loses little by trying a near spelling as well as a word's forms, splits and joins. To
 * tell someone that such a word is wrong is another matter.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/corrections.h"
#include "search/misspellings.h"
#include "search/propose/expansions.h"
#include "search/selection.h"

/* A search keeps some splits that its sample has missed, so they are tried on more rows here. */
#define CHECKED_ROWS 1024

/* Forms that are so many times rarer than a near word are the same mistake, made in some row. */
#define STRAY_FORM_RARITY 100

typedef struct Suspect
{
	const Correction *correction;
	Question *in_any_form;
	List *respellings; /* a Question for each other expansion */
} Suspect;

static Suspect
ask_about(const Correction *correction, const SelectedGroup *group, List **batch)
{
	Expansion word = *correction->word;
	Suspect suspect = {.correction = correction};

	word.terms = list_make1(parsed_term_copy(expansion_term(&word)));
	word.statistics.edits = 0;
	expansion_term(&word)->reach &= REACH_FORMS;
	suspect.in_any_form = question_ask_expansion(batch, &word, 0);
	for (int i = 1; i < list_length(group->expansions); i++)
		if (((Expansion *) list_nth(group->expansions, i))->statistics.rows > 0)
			suspect.respellings = lappend(
				suspect.respellings,
				question_ask_expansion(batch, list_nth(group->expansions, i), CHECKED_ROWS));
	return suspect;
}

static bool
is_found_otherwise(const Suspect *suspect)
{
	double forms = suspect->in_any_form->rows;
	ListCell *cell;

	foreach (cell, suspect->respellings)
		if (((Question *) lfirst(cell))->rows > 0)
			return true;
	return forms > suspect->in_any_form->exact_rows &&
	       forms * STRAY_FORM_RARITY > suspect->correction->word->statistics.rows;
}

static int
compare_commonest_first(const ListCell *first, const ListCell *second)
{
	const Question *a = lfirst(first);
	const Question *b = lfirst(second);

	return a->rows != b->rows ? (a->rows < b->rows ? 1 : -1)
	                          : slice_compare(question_word(a), question_word(b));
}

static Misspelling *
make_misspelling(const Correction *correction)
{
	Misspelling *misspelling = palloc0(sizeof(Misspelling));
	List *counts = list_copy(correction->counts);
	ListCell *cell;

	misspelling->typed = expansion_term(correction->word);
	list_sort(counts, compare_commonest_first);
	foreach (cell, counts)
	{
		Question *count = lfirst(cell);

		if (count->rows >= correction->near->min_rows)
			misspelling->candidates =
				lappend(misspelling->candidates, &((ParsedTerm *) linitial(count->terms))->pattern);
	}
	return misspelling;
}

List *
misspellings_find(const SearchOptions *options, const TypedText *text, StatisticsSource *source)
{
	Proposal proposal = expansions_propose(options, text);
	Statistics statistics = statistics_gather(&proposal, source);
	Selection selection = selection_make(&proposal, &statistics);
	VECTOR(Suspect) suspects;
	List *misspellings = NIL;
	List *batch = NIL;
	ListCell *cell;

	vector_init(&suspects);
	foreach (cell, statistics.corrections)
	{
		const Correction *correction = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (correction->likely.length > 0)
			*vector_add(&suspects) =
				ask_about(correction, &selection.groups[correction->word->first_group], &batch);
	}
	source->answer(source, batch);
	for (size_t i = 0; i < suspects.count; i++)
		if (!is_found_otherwise(&suspects.items[i]))
			misspellings = lappend(misspellings, make_misspelling(suspects.items[i].correction));
	return misspellings;
}
