/*
 * relevance_plan.c
 *	  Tabulates a search's weights by term, tier and size of field.
 */
#include "postgres.h"

#include "index/sieve/relevance/relevance_plan.h"
#include "index/sieve/relevance/search_lists.h"
#include "match/relevance_rank.h"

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
			.group = use.group,
			.is_typed = is_typed,
			.is_rough = node->term_count > 1 || role.is_named || role.fields != ALL_FIELDS,
			.is_unchecked = phrase_is_checked_late(plan->plan->program, node)};
	}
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
	for (const QueryNode *node = query->nodes; node < query->nodes + query->node_count; node++)
		if (node->kind == NODE_PHRASE && search_term_uses(search)[node->first_term].share > 0)
			weigh_leaf(plan, node, search_term_uses(search)[node->first_term]);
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
