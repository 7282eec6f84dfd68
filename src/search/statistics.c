/*
 * statistics.c
 *	  Gets the statistics of a search's expansions.
 *
 * The first batch counts everything that was proposed. The second has what those counts leave
 * worth asking: the near spellings of rare words, and the phrases of splits whose parts exist.
 * Only a word that seems to be misspelled needs any more.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/corrections.h"
#include "search/splits.h"
#include "search/statistics.h"

/* Those of a typical page. */
static const float default_lengths[FIELD_COUNT] = {6, 12, 100};

/* What is known of one proposed expansion. */
typedef struct Counted
{
	Expansion expansion;
	Question *count;            /* or NULL */
	Splitting *splitting;       /* for an EXPANSION_CUTS */
	const struct Counted *word; /* the one that it cuts, or NULL */
} Counted;

Statistics
statistics_recall(CollectionStatistics collection, TermTable terms)
{
	for (int field = 0; field < FIELD_COUNT; field++)
		if (collection.mean_lengths[field] == 0)
			collection.mean_lengths[field] = default_lengths[field];
	return (Statistics){collection, terms, NIL};
}

static Statistics
assume_statistics(const Proposal *proposal)
{
	Statistics statistics = statistics_recall((CollectionStatistics){0}, term_table_create());

	for (size_t i = 0; i < proposal->expansions.count; i++)
	{
		const Expansion *expansion = &proposal->expansions.items[i];

		if (expansion->may_be_typo)
			term_table_add(&statistics.terms, expansion_key(expansion),
			               (TermStatistics){0, correction_edits_if_unknown(expansion)});
	}
	return statistics;
}

/* The cuts of a word follow it. */
static void
ask_counts(const Proposal *proposal, Counted *all, List **batch)
{
	const Counted *word = NULL;

	for (size_t i = 0; i < proposal->expansions.count; i++)
	{
		Counted *counted = &all[i];
		Expansion *expansion = &counted->expansion;

		CHECK_FOR_INTERRUPTS();
		*counted = (Counted){.expansion = proposal->expansions.items[i]};
		if (expansion->kind == EXPANSION_WORD)
			word = counted;
		if (expansion->kind == EXPANSION_CUTS)
		{
			counted->splitting = splitting_begin(proposal->options, expansion, batch);
			counted->word = expansion->end_group == expansion->first_group + 1 && word != NULL &&
			                        word->expansion.first_group == expansion->first_group
			                    ? word
			                    : NULL;
		}
		else if (expansion->counted != NIL)
			counted->count = question_ask(batch, (Question){ASK_WORD, .terms = expansion->counted});
		else
			counted->count = question_ask_expansion(batch, expansion, SAMPLED_ROWS);
	}
}

/* A word with other accents is another word, unless no row has the typed one. */
static void
take_count(Counted *counted, const StatisticsSource *source)
{
	Expansion *expansion = &counted->expansion;
	double rows = counted->count->close_rows;

	if (rows == 0 && expansion->kind == EXPANSION_WORD && counted->count->rows > 0)
	{
		expansion_drop_spelling(expansion);
		rows = counted->count->rows;
	}
	if (source->is_sample &&
	    (expansion->kind == EXPANSION_JOIN || expansion->kind == EXPANSION_VARIANT))
		rows = Max(rows, 1);
	expansion->statistics.rows = Min(rows, source->collection.rows);
}

static void
ask_splits(Counted *all, size_t count, const StatisticsSource *source, List **batch)
{
	for (Counted *counted = all; counted < all + count; counted++)
		if (counted->splitting != NULL)
			splitting_ask(counted->splitting,
			              counted->word != NULL ? counted->word->expansion.statistics
			                                    : (TermStatistics){0},
			              source, batch);
}

/* Returns the corrections. */
static List *
follow_up(const Proposal *proposal, Counted *all, StatisticsSource *source)
{
	size_t count = proposal->expansions.count;
	List *corrections = NIL;
	List *batch = NIL;

	for (Counted *counted = all; counted < all + count; counted++)
	{
		Correction *correction = NULL;

		if (counted->count != NULL)
			take_count(counted, source);
		if (counted->expansion.may_be_typo)
			correction = correction_begin(&counted->expansion, counted->count,
			                              proposal->options->language, source, &batch);
		if (correction != NULL)
			corrections = lappend(corrections, correction);
	}
	ask_splits(all, count, source, &batch);
	source->answer(source, batch);
	corrections_finish(corrections, source);
	batch = NIL;
	ask_splits(all, count, source, &batch);
	source->answer(source, batch);
	return corrections;
}

Statistics
statistics_gather(const Proposal *proposal, StatisticsSource *source)
{
	Statistics statistics;
	Counted *all;
	List *batch = NIL;

	if (source == NULL || source->collection.rows == 0)
		return assume_statistics(proposal);
	statistics = statistics_recall(source->collection, term_table_create());
	all = palloc(proposal->expansions.count * sizeof(Counted));
	ask_counts(proposal, all, &batch);
	source->answer(source, batch);
	statistics.corrections = follow_up(proposal, all, source);
	for (const Counted *counted = all; counted < all + proposal->expansions.count; counted++)
	{
		TermStatistics own = counted->expansion.statistics;

		if (counted->splitting != NULL)
			splitting_finish(counted->splitting, source, &statistics.terms);
		else if (own.rows > 0 || own.edits > 0)
			term_table_add(&statistics.terms, expansion_key(&counted->expansion), own);
	}
	return statistics;
}
