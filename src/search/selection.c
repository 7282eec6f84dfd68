/*
 * selection.c
 *	  Chooses a search's expansions, and gives each group its weight and its neighbour.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/cuts.h"
#include "search/selection.h"

/* What stands for a typed word counts for less than the word. */
#define SPELLING_SHARE 14
#define SYNONYM_SHARE 13
#define COMPOUND_SHARE 8

/* Past this many terms, nothing is added that was not typed. */
#define MAX_TERMS (2 * QUERY_MAX_WORDS)

#define LEAST_RARITY 1e-4

/* Beside its neighbour, a stop word weighs at least this share of that. */
#define LEAST_SHARE_BESIDE 0.3F

/* The bonuses are shares of the words' weights; see kernel/relevance.h. */
#define ADJACENT_BONUS 0.2F
#define CLOSE_BONUS 0.3F
#define TITLE_BONUS 0.75F

typedef struct Chooser
{
	const Proposal *proposal;
	const Statistics *statistics;
	Selection *selection;
	int terms;
} Chooser;

uint8
expansion_share(const Expansion *expansion)
{
	switch (expansion->kind)
	{
		case EXPANSION_VARIANT:
		case EXPANSION_JOIN:
		case EXPANSION_SPLIT:
			return SPELLING_SHARE;
		case EXPANSION_PARTS:
		case EXPANSION_COMPOUNDS:
			return COMPOUND_SHARE;
		case EXPANSION_SYNONYM:
			return SYNONYM_SHARE;
		default:
			return SHARE_ONE;
	}
}

static inline bool
is_known(TermStatistics statistics)
{
	return statistics.rows > 0 || statistics.edits > 0;
}

/*
 * Returns its key. If the table lacks that, it can have the word in any spelling, or from release
 * 1.1 a join that is not unfinished.
 */
static Slice
look_up(const TermTable *table, Expansion *expansion)
{
	Slice key = expansion_key(expansion);
	Expansion other = *expansion;

	expansion->statistics = term_table_find(table, key);
	if (is_known(expansion->statistics))
		return key;
	if (other.kind == EXPANSION_JOIN && other.is_prefix)
		other.is_prefix = false;
	else if (other.kind == EXPANSION_WORD && (expansion_term(&other)->reach & REACH_SPELLING))
		expansion_drop_spelling(&other);
	else
		return key;
	other.statistics = term_table_find(table, expansion_key(&other));
	if (is_known(other.statistics))
		*expansion = other;
	return expansion_key(expansion);
}

static bool
has_key(const SelectedGroup *group, Slice key)
{
	ListCell *cell;

	foreach (cell, group->keys)
		if (slice_equals(*(Slice *) lfirst(cell), key))
			return true;
	return false;
}

static void
consider(Chooser *chooser, Expansion expansion)
{
	Slice key = look_up(&chooser->statistics->terms, &expansion);
	bool is_wanted = is_known(expansion.statistics) || expansion.kind == EXPANSION_SYNONYM ||
	                 chooser->statistics->collection.rows == 0;

	for (uint32 i = expansion.first_group; i < expansion.end_group; i++)
	{
		SelectedGroup *group = &chooser->selection->groups[i];

		if (group->expansions != NIL &&
		    (!is_wanted || chooser->terms + list_length(expansion.terms) > MAX_TERMS ||
		     has_key(group, key)))
			continue;
		chooser->terms += list_length(expansion.terms);
		group->expansions = lappend(
			group->expansions, memcpy(palloc(sizeof(Expansion)), &expansion, sizeof(Expansion)));
		group->keys = lappend(group->keys, memcpy(palloc(sizeof(Slice)), &key, sizeof(Slice)));
		group->rows = Max(group->rows, expansion.statistics.rows);
		term_table_add(&chooser->selection->terms, key, expansion.statistics);
	}
}

static void
choose_expansions(const Proposal *proposal, const Statistics *statistics, Selection *selection)
{
	Chooser chooser = {proposal, statistics, selection, 0};
	const CutKeys *keys = cut_keys_create(&statistics->terms);
	Expansions cuts;

	vector_init(&cuts);
	for (const Expansion *next = proposal->expansions.items;
	     next < proposal->expansions.items + proposal->expansions.count; next++)
	{
		CHECK_FOR_INTERRUPTS();
		cuts.count = 0;
		if (next->kind != EXPANSION_CUTS)
			consider(&chooser, *next);
		else if (chooser.terms < MAX_TERMS && statistics->collection.rows == 0)
			cuts_assume(proposal->options, next, &cuts);
		else if (chooser.terms < MAX_TERMS)
			cuts_recall(proposal->options, next, keys, &cuts);
		for (size_t i = 0; i < cuts.count; i++)
			consider(&chooser, cuts.items[i]);
	}
}

float
rarity(double rows, double all_rows)
{
	if (all_rows == 0)
		return 1;
	rows = Min(rows, all_rows);

	/* Rounded, so that a logarithm's last bit does not differ between two servers. */
	return (float) (rint(log1p((all_rows - rows + 0.5) / (rows + 0.5)) / LEAST_RARITY + 0.5) *
	                LEAST_RARITY);
}

static GroupRole
role_of(const Proposal *proposal, const Group *group)
{
	if (group->need == NEED_NEVER)
		return GROUP_RANKS;
	return group->need == NEED_THIS && group->first->clause == 0 &&
	               (proposal->options->requires_all || group->first->is_quoted)
	           ? GROUP_REQUIRED
	           : GROUP_FINDS;
}

/*
 * A misspelling's beginning is rare, but that does not make it important. And "a" is common, but
 * not after "vitamin".
 */
static float
rarity_of_group(const Group *group, const SelectedGroup *own, const SelectedGroup *all,
                double all_rows)
{
	float alone = rarity(own->rows, all_rows);

	if (group->supported < 0)
		return alone;
	return ((Expansion *) linitial(own->expansions))->kind == EXPANSION_BESIDE
	           ? fmaxf(alone, LEAST_SHARE_BESIDE * rarity(all[group->supported].rows, all_rows))
	           : fminf(alone, rarity(all[group->supported].rows, all_rows));
}

static RelevanceGroup *
weigh_groups(const Proposal *proposal, const SelectedGroup *selected, double all_rows)
{
	const Group *groups = proposal->groups.items;
	RelevanceGroup *weights = palloc0(proposal->groups.count * sizeof(RelevanceGroup));

	for (size_t i = 0; i < proposal->groups.count; i++)
	{
		size_t neighbour = i > 0 && i < proposal->typed_groups ? i - 1 : i;
		int offset = (int) groups[i].last->position - (int) groups[neighbour].last->position;

		weights[i] = (RelevanceGroup){
			groups[i].importance * rarity_of_group(&groups[i], &selected[i], selected, all_rows),
			(uint16) neighbour, (int8) Min(offset, CLOSE_WORDS),
			(uint8) role_of(proposal, &groups[i])};
	}
	return weights;
}

static Relevance
weigh_signals(const Proposal *proposal, const RelevanceGroup *weights,
              CollectionStatistics collection)
{
	const SearchOptions *options = proposal->options;
	Relevance relevance = {.typed_words = proposal->text->positions,
	                       .group_count = (uint32) proposal->groups.count};
	float sum = 0;

	for (size_t i = 0; i < proposal->groups.count; i++)
		sum += weights[i].weight;
	memcpy(relevance.field_weights, options->field_weights, sizeof(relevance.field_weights));
	memcpy(relevance.mean_lengths, collection.mean_lengths, sizeof(relevance.mean_lengths));
	if (uses_signal(options, SIGNAL_NEARNESS))
	{
		relevance.adjacent_bonus = ADJACENT_BONUS;
		relevance.close_bonus = CLOSE_BONUS;
	}

	/* Whoever makes the title count for no more than the content wants no bonus for it either. */
	if (uses_signal(options, SIGNAL_TITLE) &&
	    relevance.field_weights[FIELD_TITLE] > relevance.field_weights[FIELD_CONTENT])
		relevance.title_bonus = TITLE_BONUS * sum;
	return relevance;
}

/* Words that are typed together occur together more often than by chance. */
static float
estimate_share(const Proposal *proposal, const Selection *selection, double all_rows)
{
	bool has_required = false;
	double without_any = 1;
	double product = 1;
	double least = 1;

	if (all_rows == 0 || proposal->groups.count == 0)
		return 0;
	for (size_t i = 0; i < proposal->groups.count; i++)
	{
		double share = Min(Max(selection->groups[i].rows, 1) / all_rows, 1);

		without_any *= selection->weights[i].role != GROUP_RANKS ? 1 - share : 1;
		if (selection->weights[i].role == GROUP_REQUIRED)
		{
			has_required = true;
			product *= share;
			least = Min(least, share);
		}
	}
	return (float) (has_required ? Max(sqrt(product * least), 1 / all_rows) : 1 - without_any);
}

Selection
selection_make(const Proposal *proposal, const Statistics *statistics)
{
	Selection selection = {palloc0(proposal->groups.count * sizeof(SelectedGroup)),
	                       .terms = term_table_create()};

	choose_expansions(proposal, statistics, &selection);
	selection.weights = weigh_groups(proposal, selection.groups, statistics->collection.rows);
	selection.relevance = weigh_signals(proposal, selection.weights, statistics->collection);
	selection.share_found = estimate_share(proposal, &selection, statistics->collection.rows);
	return selection;
}
