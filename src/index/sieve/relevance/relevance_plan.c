/*
 * relevance_plan.c
 *	  Tabulates a search's weights by term, tier and size of field.
 */
#include "postgres.h"

#include "index/sieve/relevance/relevance_plan.h"
#include "match/relevance_rank.h"

/* Beginnings come in the order of their words, so a word is not looked for any further on. */
#define MAX_PARTNER_DISTANCE 64

/* A character of a script without spaces is in too many rows for its phrase to be checked late. */
static void
weigh_leaf(RelevancePlan *plan, const QueryNode *node, TermUse use)
{
	const RelevanceGroup *group = &relevance_groups(plan->relevance)[use.group];
	TermRole role = plan->plan->roles[node->first_term];

	for (Tier tier = TIER_EXACT; tier < TIER_NONE; tier++)
	{
		bool is_typed = use.is_typed && tier == TIER_EXACT;

		plan->weights[node->first_term][tier] = (TermWeight){
			.share = (float) occurrence_share(program_term(plan->plan->program, node->first_term),
		                                      use, node->term_count > 1 ? TIER_EXACT : tier),
			.weight = group->weight * most_of_score(is_typed, false),
			.weight_in_title = group->weight * most_of_score(is_typed, true),
			.nearness = group_nearness(plan, use.group),
			.own_part = 1,
			.group = use.group,
			.is_typed = is_typed,
			.is_rough = node->term_count > 1 || role.is_named || role.fields != ALL_FIELDS,
			.is_unchecked = node->term_count > 1 &&
		                    !program_term(plan->plan->program, node->first_term)->unspaced};
	}
}

static void
pair_with_beginning(RelevancePlan *plan, uint32 term, uint32 beginning)
{
	bool is_whole = slice_equals(program_term(plan->plan->program, term)->letters,
	                             program_term(plan->plan->program, beginning)->letters);

	plan->partners[term] = beginning;
	plan->partners[beginning] = term;
	for (Tier tier = TIER_EXACT; tier < TIER_NONE; tier++)
	{
		const TermWeight *own = &plan->weights[term][tier];
		TermWeight *both = &plan->weights[term][ECHOED + tier];
		const TermWeight *echo;

		*both = *own;
		both->own = own;
		both->echo_tier = tier == TIER_INFIX               ? tier
		                  : tier == TIER_EXACT && is_whole ? tier
		                                                   : TIER_PREFIX;
		echo = &plan->weights[beginning][both->echo_tier];
		both->share = Max(own->share, echo->share);
		both->weight += echo->weight;
		both->weight_in_title += echo->weight_in_title;
		both->own_part =
			fmaxf(own->weight / both->weight, own->weight_in_title / both->weight_in_title);
	}
}

/* Takes the terms that are leaves by themselves, count in full, and have no scope. */
static void
find_partners(RelevancePlan *plan, const Uint32Vector *words, const Uint32Vector *beginnings)
{
	size_t next = 0;

	for (const uint32 *beginning = beginnings->items;
	     beginning < beginnings->items + beginnings->count; beginning++)
		for (size_t i = next; i < Min(words->count, next + MAX_PARTNER_DISTANCE); i++)
			if (slice_starts_with(program_term(plan->plan->program, words->items[i])->letters,
			                      program_term(plan->plan->program, *beginning)->letters))
			{
				pair_with_beginning(plan, words->items[i], *beginning);
				next = i + 1;
				break;
			}
}

static void
weigh_leaves(RelevancePlan *plan, const SieveQuery *query)
{
	Uint32Vector words;
	Uint32Vector beginnings;

	vector_init(&words);
	vector_init(&beginnings);
	for (const QueryNode *node = query->nodes; node < query->nodes + query->node_count; node++)
	{
		uint32 term = node->first_term;
		TermUse use =
			node->kind == NODE_PHRASE ? search_term_uses(query_search(query))[term] : (TermUse){0};

		if (use.share == 0)
			continue;
		weigh_leaf(plan, node, use);
		if (!use.is_typed || plan->weights[term]->is_rough)
			continue;
		if (relevance_groups(plan->relevance)[use.group].role != GROUP_RANKS)
			*vector_add(&words) = term;
		else if (program_term(plan->plan->program, term)->reach & REACH_LETTERS)
			*vector_add(&beginnings) = term;
	}
	find_partners(plan, &words, &beginnings);
}

RelevancePlan *
relevance_plan_create(const SieveQuery *query)
{
	RelevancePlan *plan = palloc0(sizeof(RelevancePlan));
	const SearchHeader *search = query_search(query);
	const Relevance *relevance = plan->relevance = &search->relevance;

	plan->plan = plan_create(query);
	plan->only_excludes = plan->has_conditions = search->has_conditions;
	plan->weights = palloc(query->term_count * sizeof(plan->weights[0]));
	for (uint32 i = 0; i < relevance->group_count; i++)
	{
		plan->only_excludes &= relevance_groups(relevance)[i].role == GROUP_RANKS;
		if (relevance_groups(relevance)[i].neighbour != i)
			plan->nearness = relevance->adjacent_bonus + relevance->close_bonus;
	}
	plan->partners = memset(palloc(query->term_count * sizeof(uint32)), 0xFF,
	                        query->term_count * sizeof(uint32));
	weigh_leaves(plan, query);
	return plan;
}

void
relevance_plan_prepare(RelevancePlan *plan, const FieldTotals *totals)
{
	for (int field = 0; field < FIELD_COUNT; field++)
		if (totals->rows[field] > 0 && !plan->has_factors[field])
		{
			for (int size = 0; size <= UINT8_MAX; size++)
				plan->factors[field][size] = field_factor(plan->relevance, field, (uint8) size);
			plan->has_factors[field] = true;
		}
}
