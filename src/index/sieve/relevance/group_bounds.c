/*
 * group_bounds.c
 *	  Orders a search's groups by strength, and bounds them range by range.
 */
#include "postgres.h"

#include "index/sieve/relevance/group_bounds.h"

static void
bound_list(const GroupBounds *bounds, LongList *list, uint32 from, uint32 to)
{
	const Skip *end = list->word->skips.items + list->word->skips.count;
	uint32 masked[FIELD_COUNT] = {0};
	uint32 stored = 0;

	while (list->first_skip < end && list->first_skip->last_row < from)
		list->first_skip++;

	/* A sparse list's block reaches over many ranges, and has nothing in most. */
	if (list->first_skip == list->word->decoded && list->first_skip->last_row >= to &&
	    block_search(&list->word->block, from) == block_search(&list->word->block, to))
		end = list->first_skip;
	for (const Skip *skip = list->first_skip; skip < end && skip->first_row < to; skip++)
		for (int field = 0; field < FIELD_COUNT; field++)
			masked[field] = Max(masked[field], skip->bounds & IMPACT_MASK(field));
	for (int field = 0; field < FIELD_COUNT; field++)
		stored |= masked[field];
	list->is_in_range = list->first_skip < end;
	list->frequency = list_frequency(bounds, list, stored);
	list->has_title = masked[FIELD_TITLE] > 0;
}

void
group_bounds_set(GroupBounds *bounds, uint32 from, uint32 to)
{
	bounds->all = (Partial){0};
	for (Member *member = bounds->members; member < bounds->end; member++)
	{
		member->frequency = 0;
		member->lists_with_title = 0;
		for (uint32 i = 0; i < member->lists->count; i++)
		{
			LongList *list = &member->lists->lists[i];

			bound_list(bounds, list, from, to);
			member->frequency += list->frequency;
			member->lists_with_title += list->has_title;
		}
		member->bound =
			member_score(bounds, member, member->frequency, member->lists_with_title > 0);
		bounds->all = partial_with(bounds->all, member->bound, member->pairing);
	}
}

static int
compare_members(const void *first, const void *second)
{
	const Member *a = first;
	const Member *b = second;

	if (a->only_follows != b->only_follows)
		return b->only_follows - a->only_follows;
	return (a->group->weight > b->group->weight) - (a->group->weight < b->group->weight);
}

/*
 * Returns the postings of the groups that find rows. A row earns the title's bonus only with all of
 * those, so the rarest stands for them.
 */
static uint64
study_finding_groups(Accumulator *accumulator)
{
	const Relevance *relevance = accumulator->plan->relevance;
	uint64 fewest = PG_UINT64_MAX;
	uint64 total = 0;

	for (uint32 i = 0; i < relevance->group_count; i++)
	{
		uint64 postings = accumulator->lists->groups[i].postings;

		if (relevance_groups(relevance)[i].role == GROUP_RANKS)
			continue;
		if (postings < fewest)
			accumulator->title_group = i;
		fewest = Min(fewest, postings);
		total += postings;
	}
	return total;
}

static void
list_members(GroupBounds *bounds, uint64 finding_postings)
{
	const RelevancePlan *plan = bounds->accumulator->plan;

	bounds->members = bounds->end = palloc(plan->relevance->group_count * sizeof(Member));
	for (uint32 i = 0; i < plan->relevance->group_count; i++)
	{
		const RelevanceGroup *group = &relevance_groups(plan->relevance)[i];
		GroupLists *own = &bounds->accumulator->lists->groups[i];

		for (LongList *list = own->lists; list < own->lists + own->count; list++)
			list->first_skip = list->word->skips.items;
		if (own->count > 0 || group->role == GROUP_REQUIRED)
			*bounds->end++ = (Member){own, group, (uint16) i,
			                          group_nearness(plan, i) > 0
			                              ? group->weight / (group->weight + own->echo_weight)
			                              : 0,
			                          .only_follows = group->role == GROUP_RANKS &&
			                                          own->long_postings > 2 * finding_postings};
	}
	qsort(bounds->members, bounds->end - bounds->members, sizeof(Member), compare_members);
}

static void
choose_lead(GroupBounds *bounds)
{
	for (const Member *member = bounds->members; member < bounds->end; member++)
		if (member->group->role == GROUP_REQUIRED &&
		    (bounds->lead == NULL || member->lists->postings < bounds->lead->lists->postings))
			bounds->lead = member;
}

void
group_bounds_init(GroupBounds *bounds, Accumulator *accumulator)
{
	const Relevance *relevance = accumulator->plan->relevance;

	*bounds = (GroupBounds){.accumulator = accumulator};

	/* Impacts are for the segment's own mean lengths; see length_factor(). */
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		float ratio =
			damped_length(relevance->mean_lengths[field]) /
			damped_length(field_totals_mean(&accumulator->lists->vocabulary->header.totals, field));

		bounds->scales[field] = relevance->field_weights[field] / SHARE_ONE * Max(ratio, 1);
	}
	list_members(bounds, study_finding_groups(accumulator));
	choose_lead(bounds);
}
