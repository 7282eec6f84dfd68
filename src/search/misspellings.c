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
#include "search/statistics.h"

/* A search keeps some splits that its sample has missed, so they are tried on more rows here. */
#define CHECKED_ROWS 1024

/* Forms that are so many times rarer than a near word are the same mistake, made in some row. */
#define STRAY_FORM_RARITY 100

typedef struct Suspect
{
	const Correction *correction;
	Question *as_typed;
	Question *in_any_form;
	List *respellings; /* a Question for each split and join */
} Suspect;

static bool
respells(const Expansion *expansion, uint32 group)
{
	return (expansion->kind == EXPANSION_SPLIT || expansion->kind == EXPANSION_JOIN) &&
	       expansion->statistics.rows > 0 && expansion->first_group <= group &&
	       group < expansion->end_group;
}

static Suspect
ask_about(const Correction *correction, const Expansions *expansions, List **batch)
{
	const Expansion *word = correction->word;
	const ParsedTerm *term = expansion_term(word);
	Suspect suspect = {.correction = correction};

	suspect.as_typed = question_ask(batch, (Question){ASK_WORD, .word = term->pattern});
	suspect.in_any_form =
		question_ask(batch, (Question){ASK_WORD, term->pattern, term->reach & REACH_FORMS,
	                                   .is_prefix = word->is_prefix});
	for (const Expansion *other = expansions->items; other < expansions->items + expansions->count;
	     other++)
		if (respells(other, word->first_group))
		{
			Question question =
				list_length(other->terms) > 1
					? (Question){ASK_PHRASE, .phrase = other->terms, .sample = CHECKED_ROWS}
					: (Question){ASK_WORD, .word = expansion_term(other)->pattern};

			suspect.respellings = lappend(suspect.respellings, question_ask(batch, question));
		}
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
	return forms > suspect->as_typed->rows &&
	       forms * STRAY_FORM_RARITY > suspect->correction->word->statistics.rows;
}

static int
compare_commonest_first(const ListCell *first, const ListCell *second)
{
	const Question *a = lfirst(first);
	const Question *b = lfirst(second);

	return a->rows != b->rows ? (a->rows < b->rows ? 1 : -1) : slice_compare(a->word, b->word);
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
			misspelling->candidates = lappend(misspelling->candidates, &count->word);
	}
	return misspelling;
}

List *
misspellings_find(const SearchOptions *options, const TypedText *text, StatisticsSource *source)
{
	Proposal proposal = expansions_propose(options, text);
	Statistics statistics = statistics_gather(&proposal, source);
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
			*vector_add(&suspects) = ask_about(correction, &statistics.expansions, &batch);
	}
	source->answer(source, batch);
	for (size_t i = 0; i < suspects.count; i++)
		if (!is_found_otherwise(&suspects.items[i]))
			misspellings = lappend(misspellings, make_misspelling(suspects.items[i].correction));
	return misspellings;
}
