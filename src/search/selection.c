/*
 * selection.c
 *	  Chooses a search's expansions, and gives each group its weight and its neighbour.
 */
#include "postgres.h"

#include "search/selection.h"

/* What stands for a typed word counts for less than the word. */
#define SPELLING_SHARE 14
#define SYNONYM_SHARE 13

/* Past this many terms, nothing is added that was not typed. */
#define MAX_TERMS (2 * QUERY_MAX_WORDS)

#define LEAST_RARITY 1e-4

/* The bonuses are shares of the words' weights; see kernel/relevance.h. */
#define ADJACENT_BONUS 0.15F
#define CLOSE_BONUS 0.25F
#define TITLE_BONUS 0.75F

uint8
expansion_share(const Expansion *expansion)
{
	if (expansion->kind == EXPANSION_JOIN || expansion->kind == EXPANSION_SPLIT)
		return SPELLING_SHARE;
	return expansion->kind == EXPANSION_SYNONYM ? SYNONYM_SHARE : SHARE_ONE;
}

static SelectedGroup *
choose_expansions(const Proposal *proposal, const Expansions *expansions)
{
	SelectedGroup *groups = palloc0(proposal->groups.count * sizeof(SelectedGroup));
	int terms = 0;

	for (Expansion *next = expansions->items; next < expansions->items + expansions->count; next++)
		for (uint32 i = next->first_group; i < next->end_group; i++)
		{
			bool is_typed = groups[i].expansions == NIL;

			if (!is_typed &&
			    (!proposal->groups.items[i].finds || terms + list_length(next->terms) > MAX_TERMS ||
			     (next->statistics.rows == 0 && next->kind != EXPANSION_SYNONYM)))
				continue;
			terms += list_length(next->terms);
			groups[i].expansions = lappend(groups[i].expansions, next);
			groups[i].rows = Max(groups[i].rows, next->statistics.rows);
		}

	/* A misspelling's beginning is rare, but that does not make it important. */
	for (size_t i = proposal->typed_groups; i < proposal->groups.count; i++)
		if (proposal->groups.items[i].supported >= 0)
			groups[i].rows = Max(groups[i].rows, groups[proposal->groups.items[i].supported].rows);
	return groups;
}

/* BM25's inverse document frequency. */
static float
rarity(double rows, double all_rows)
{
	if (all_rows == 0)
		return 1;
	rows = Min(rows, all_rows);

	/* Rounded, so that a logarithm's last bit does not differ between two servers. */
	return (float) (rint(log1p((all_rows - rows + 0.5) / (rows + 0.5)) / LEAST_RARITY + 0.5) *
	                LEAST_RARITY);
}

/* The group before it that finds rows. A stop word that has none takes the one after. */
static size_t
neighbour_of(const Proposal *proposal, size_t number)
{
	const Group *groups = proposal->groups.items;

	if (number >= proposal->typed_groups)
		return number;
	for (size_t other = number; other-- > 0;)
		if (groups[other].finds)
			return other;
	for (size_t other = number; other < proposal->typed_groups; other++)
		if (groups[other].finds)
			return other;
	return number;
}

static GroupRole
role_of(const Proposal *proposal, const Group *group)
{
	if (!group->finds)
		return GROUP_RANKS;
	return proposal->options->requires_all || group->first->is_quoted ? GROUP_REQUIRED
	                                                                  : GROUP_FINDS;
}

static RelevanceGroup *
weigh_groups(const Proposal *proposal, const SelectedGroup *selected, double all_rows)
{
	const Group *groups = proposal->groups.items;
	RelevanceGroup *weights = palloc0(proposal->groups.count * sizeof(RelevanceGroup));

	for (size_t i = 0; i < proposal->groups.count; i++)
	{
		size_t neighbour = neighbour_of(proposal, i);
		int offset = (int) groups[i].last->position - (int) groups[neighbour].last->position;

		weights[i] = (RelevanceGroup){groups[i].importance * rarity(selected[i].rows, all_rows),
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
	double without_any = 1;
	double product = 1;
	double least = 1;

	if (all_rows == 0 || proposal->typed_groups == 0)
		return 0;
	for (size_t i = 0; i < proposal->typed_groups; i++)
	{
		double share = Min(Max(selection->groups[i].rows, 1) / all_rows, 1);

		without_any *= selection->weights[i].role != GROUP_RANKS ? 1 - share : 1;
		if (selection->weights[i].role == GROUP_REQUIRED)
		{
			product *= share;
			least = Min(least, share);
		}
	}
	return (float) (proposal->options->requires_all || proposal->text->has_phrase
	                    ? Max(sqrt(product * least), 1 / all_rows)
	                    : 1 - without_any);
}

Selection
selection_make(const Proposal *proposal, const Statistics *statistics)
{
	Selection selection = {.groups = choose_expansions(proposal, &statistics->expansions)};

	selection.weights = weigh_groups(proposal, selection.groups, statistics->collection.rows);
	selection.relevance = weigh_signals(proposal, selection.weights, statistics->collection);
	selection.share_found = estimate_share(proposal, &selection, statistics->collection.rows);
	return selection;
}
