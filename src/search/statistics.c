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
#include "search/spellings.h"
#include "search/splits.h"
#include "search/statistics.h"

/* Those of a typical page. */
static const float default_lengths[FIELD_COUNT] = {6, 12, 100};

/* A split, and where it and its word stand among the expansions. */
typedef struct OpenSplit
{
	Split split;
	size_t number;
	size_t word;
} OpenSplit;

typedef struct Gathering
{
	const Proposal *proposal;
	StatisticsSource *source;
	Expansions *expansions;
	size_t last_word; /* a word's spellings follow it */
	VECTOR(OpenSplit) splits;
} Gathering;

static Statistics
statistics_create(CollectionStatistics collection)
{
	Statistics statistics = {.collection = collection, .terms = term_table_create()};

	for (int field = 0; field < FIELD_COUNT; field++)
		if (collection.mean_lengths[field] == 0)
			statistics.collection.mean_lengths[field] = default_lengths[field];
	vector_init(&statistics.expansions);
	return statistics;
}

static void
add_every_cut(Statistics *statistics, const SearchOptions *options, const Expansion *cuts)
{
	for (size_t offset = 1; offset < expansion_term(cuts)->pattern.length; offset++)
		if (spellings_allow_cut(options, cuts, offset))
			for (const char *joiner = " _."; *joiner != '\0'; joiner++)
				if (*joiner == ' ' || !cuts->is_number)
					*vector_add(&statistics->expansions) = spelling_at_cut(cuts, offset, *joiner);
}

/* Each proposed expansion, and every cut. */
static Statistics
list_everything(const Proposal *proposal, CollectionStatistics collection)
{
	Statistics statistics = statistics_create(collection);

	for (size_t i = 0; i < proposal->expansions.count; i++)
	{
		const Expansion *expansion = &proposal->expansions.items[i];

		CHECK_FOR_INTERRUPTS();
		if (expansion->kind == EXPANSION_CUTS)
			add_every_cut(&statistics, proposal->options, expansion);
		else
			*vector_add(&statistics.expansions) = *expansion;
	}
	return statistics;
}

/*
 * A term that stands twice gets the statistics of its first use, as it will when it is read back.
 */
static Statistics
fill_table(Statistics statistics)
{
	for (size_t i = 0; i < statistics.expansions.count; i++)
	{
		Expansion *expansion = &statistics.expansions.items[i];

		if (statistics.collection.rows > 0 || expansion->kind == EXPANSION_WORD)
			expansion->statistics =
				term_table_add(&statistics.terms, expansion_key(expansion), expansion->statistics);
		else
			expansion->statistics.rows = !expansion->needs_count;
	}
	return statistics;
}

Statistics
statistics_recall(const Proposal *proposal, CollectionStatistics collection, const TermTable *known)
{
	Statistics statistics = list_everything(proposal, collection);

	for (size_t i = 0; i < statistics.expansions.count; i++)
		statistics.expansions.items[i].statistics =
			term_table_find(known, expansion_key(&statistics.expansions.items[i]));
	return fill_table(statistics);
}

static Statistics
assume_statistics(const Proposal *proposal)
{
	Statistics statistics = list_everything(proposal, (CollectionStatistics){0});

	for (size_t i = 0; i < statistics.expansions.count; i++)
	{
		Expansion *expansion = &statistics.expansions.items[i];

		if (expansion->may_be_typo)
			expansion->statistics.edits =
				correction_edits_if_unknown(expansion_term(expansion)->pattern);
	}
	return fill_table(statistics);
}

static bool
is_counted_by_parts(const Expansion *expansion)
{
	return expansion->kind == EXPANSION_SPLIT && list_length(expansion->terms) > 1;
}

static void
ask_counts(const Expansion *expansion, List **batch)
{
	const ParsedTerm *term = expansion_term(expansion);
	bool has_reach = expansion->kind == EXPANSION_WORD || expansion->kind == EXPANSION_BEGINNING;
	ListCell *cell;

	if (expansion->kind == EXPANSION_CUTS)
		question_ask(batch, (Question){ASK_CUTS, .word = term->pattern});
	else if (is_counted_by_parts(expansion))
		foreach (cell, expansion->terms)
			question_ask(batch,
			             (Question){ASK_WORD, .word = ((ParsedTerm *) lfirst(cell))->pattern});
	else if (list_length(expansion->terms) > 1)
		question_ask(batch,
		             (Question){ASK_PHRASE, .phrase = expansion->terms, .sample = SAMPLED_ROWS});
	else
		question_ask(batch, (Question){ASK_WORD, term->pattern, has_reach ? term->reach : 0,
		                               .is_prefix = expansion->is_prefix});
}

static void
add_counted(Gathering *gathering, Expansion expansion, double rows)
{
	if (expansion.kind == EXPANSION_WORD)
		gathering->last_word = gathering->expansions->count;
	if (is_counted_by_parts(&expansion))
		*vector_add(&gathering->splits) =
			(OpenSplit){{expansion.terms, .rows_of_rarest_part = rows},
		                gathering->expansions->count,
		                gathering->last_word};
	else if (expansion.kind == EXPANSION_JOIN && gathering->source->is_sample)
		expansion.statistics.rows = Max(rows, !expansion.needs_count);
	else
		expansion.statistics.rows = rows;
	*vector_add(gathering->expansions) = expansion;
}

/* Only those that some row may have. */
static void
add_counted_cuts(Gathering *gathering, const Expansion *cuts, const CutCounts *counts)
{
	bool takes_all = gathering->source->is_sample &&
	                 gathering->expansions->items[gathering->last_word].statistics.rows == 0;

	for (size_t offset = 1; offset < expansion_term(cuts)->pattern.length; offset++)
	{
		const uint64 *rows = counts[offset].rows;
		uint64 apart = Min(rows[CUT_HEAD], rows[CUT_TAIL]);

		if ((!takes_all && (apart | rows[CUT_WITH_UNDERSCORE] | rows[CUT_WITH_DOT]) == 0) ||
		    !spellings_allow_cut(gathering->proposal->options, cuts, offset))
			continue;
		if (apart > 0 || takes_all)
			add_counted(gathering, spelling_at_cut(cuts, offset, ' '), (double) apart);
		if ((rows[CUT_WITH_UNDERSCORE] > 0 || takes_all) && !cuts->is_number)
			add_counted(gathering, spelling_at_cut(cuts, offset, '_'),
			            (double) rows[CUT_WITH_UNDERSCORE]);
		if (rows[CUT_WITH_DOT] > 0 && !cuts->is_number)
			add_counted(gathering, spelling_at_cut(cuts, offset, '.'), (double) rows[CUT_WITH_DOT]);
	}
}

static void
count_proposed(Gathering *gathering)
{
	const Expansions *proposed = &gathering->proposal->expansions;
	List *batch = NIL;
	int next = 0;

	for (size_t i = 0; i < proposed->count; i++)
		ask_counts(&proposed->items[i], &batch);
	gathering->source->answer(gathering->source, batch);
	for (const Expansion *expansion = proposed->items;
	     expansion < proposed->items + proposed->count; expansion++)
	{
		const Question *first = list_nth(batch, next++);
		double rows = first->rows;

		CHECK_FOR_INTERRUPTS();
		for (int i = 1; is_counted_by_parts(expansion) && i < list_length(expansion->terms); i++)
			rows = fmin(rows, ((Question *) list_nth(batch, next++))->rows);
		if (expansion->kind == EXPANSION_CUTS)
			add_counted_cuts(gathering, expansion, first->cuts);
		else
			add_counted(gathering, *expansion, rows);
	}
}

/* The first time, all of them. After that, those whose word has turned out to be misspelled. */
static void
ask_splits(Gathering *gathering, bool is_first, List **batch)
{
	for (size_t i = 0; i < gathering->splits.count; i++)
	{
		OpenSplit *open = &gathering->splits.items[i];
		TermStatistics word = gathering->expansions->items[open->word].statistics;
		double rows = word.edits > 0 ? 0 : word.rows;

		if (!is_first && open->split.rows_of_word == rows)
			continue;
		open->split.rows_of_word = rows;
		split_ask(&open->split, gathering->source, batch);
	}
}

/* Returns the corrections. */
static List *
follow_up(Gathering *gathering)
{
	StatisticsSource *source = gathering->source;
	Expansion *expansions = gathering->expansions->items;
	List *corrections = NIL;
	List *batch = NIL;

	for (size_t i = 0; i < gathering->expansions->count; i++)
	{
		Correction *correction =
			expansions[i].may_be_typo ? correction_begin(&expansions[i], source, &batch) : NULL;

		if (correction != NULL)
			corrections = lappend(corrections, correction);
	}
	ask_splits(gathering, true, &batch);
	source->answer(source, batch);
	corrections_finish(corrections, source);
	batch = NIL;
	ask_splits(gathering, false, &batch);
	source->answer(source, batch);
	for (size_t i = 0; i < gathering->splits.count; i++)
		expansions[gathering->splits.items[i].number].statistics.rows =
			split_rows(&gathering->splits.items[i].split, source);
	return corrections;
}

Statistics
statistics_gather(const Proposal *proposal, StatisticsSource *source)
{
	Statistics statistics;
	Gathering gathering = {
		.proposal = proposal, .source = source, .expansions = &statistics.expansions};

	if (source == NULL || source->collection.rows == 0)
		return assume_statistics(proposal);
	statistics = statistics_create(source->collection);
	vector_init(&gathering.splits);
	count_proposed(&gathering);
	statistics.corrections = follow_up(&gathering);
	return fill_table(statistics);
}
