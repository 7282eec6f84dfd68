/*
 * max_score.c
 *	  Finds the best rows while reading few postings: MaxScore by ranges of rows, with block bounds.
 *
 * In each range, some groups whose long lists cannot together lift a row over the threshold are
 * "non-essential". They are added only to rows that the short postings or the other groups have
 * hit. The very long ones come last, strongest first, and only their blocks in which a candidate
 * is left are read.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "index/sieve/relevance/group_bounds.h"
#include "index/sieve/relevance/max_score.h"

/* Ranges start small, since nothing can be passed over until there is a threshold. */
#define FIRST_RANGE_POSTINGS 1024
#define RANGE_GROWTH 4
#define MAX_RANGE_POSTINGS 16384

/* The rows' sizes are worth reading if one row in this many has a posting to add. */
#define ROWS_PER_POSTING 256

/* Looking a candidate up takes as long as reading this many postings for nothing. */
#define POSTINGS_PER_LOOKUP 8

typedef struct Pass
{
	Collector *collector;
	GroupBounds groups;
	const uint64 *wanted; /* from the start of the range; or NULL */
	Accumulator accumulator;
	size_t earlier_hits; /* before those of the last group's long lists */
} Pass;

#define foreach_member(member, pass) \
	for (Member * (member) = (pass)->groups.end; (member)-- > (pass)->groups.members;)

static inline bool
is_competitive(const Pass *pass, Partial partial)
{
	return partial.sum + pass->accumulator.plan->nearness * (partial.paired - partial.best) >
	       threshold_for_sums(pass->collector->threshold);
}

static void
choose_essential_groups(Pass *pass)
{
	const GroupBounds *groups = &pass->groups;
	bool needs_short_posting = !is_competitive(pass, groups->all);
	Partial nonessential = {0};

	for (Member *member = groups->members; member < groups->end; member++)
	{
		Partial with = partial_with(nonessential, member->bound, member->pairing);
		bool is_nonessential =
			needs_short_posting ||
			(groups->lead != NULL ? member != groups->lead
		                          : member->only_follows || !is_competitive(pass, with));

		member->reading = is_nonessential ? READ_FOR_CANDIDATES : READ_ALL;
		if (is_nonessential)
			nonessential = with;
	}
}

static inline uint64
postings_in_range(const Pass *pass, const Member *member, uint32 rows)
{
	uint64 postings = 0;

	for (uint32 i = 0; i < member->lists->count; i++)
		postings += member->lists->lists[i].is_in_range ? member->lists->lists[i].word->rows : 0;
	return postings > 0 ? postings * rows / pass->accumulator.segment->rows + 1 : 0;
}

/* Returns about how many postings will be read in any case. */
static uint64
choose_readings(Pass *pass, uint32 from, uint32 to)
{
	const SearchLists *lists = pass->accumulator.lists;
	uint64 postings = short_postings_from(lists, to) - short_postings_from(lists, from);

	choose_essential_groups(pass);
	foreach_member (member, pass)
		postings += member->reading == READ_ALL ? postings_in_range(pass, member, to - from) : 0;
	foreach_member (member, pass)
		if (member->reading != READ_ALL && pass->groups.lead == NULL && pass->wanted == NULL &&
		    postings_in_range(pass, member, to - from) < postings * POSTINGS_PER_LOOKUP)
			member->reading = READ_WHERE_HIT;
	return postings;
}

/* What a row's bound has to pass, for the groups left before that one to make it competitive. */
static float
threshold_before(const Pass *pass, const Member *end)
{
	float threshold = threshold_for_sums(pass->collector->threshold);

	for (const Member *member = pass->groups.members; member < end; member++)
		if (member->reading == READ_FOR_CANDIDATES)
			threshold -= member->bound * (1 + pass->accumulator.plan->nearness * member->pairing);
	return threshold;
}

/* A row that a block is left out of may still be considered, but then it misses the threshold. */
static inline bool
block_is_competitive(const Pass *pass, const Member *member, const LongList *list, float frequency,
                     bool has_title, Partial others)
{
	if (member->lists->count > 1)
		frequency += member->frequency * MARGIN - list->frequency;
	has_title |= member->lists_with_title > list->has_title;
	return is_competitive(
		pass, partial_with(others, member_score(&pass->groups, member, frequency, has_title),
	                       member->pairing));
}

static inline bool
block_has_wanted_row(const Pass *pass, const Skip *skip)
{
	const Accumulator *accumulator = &pass->accumulator;
	uint32 end = Min(skip->last_row + 1, accumulator->to) - accumulator->from;

	return pass->wanted == NULL ||
	       bitmap_next(pass->wanted, Max(skip->first_row, accumulator->from) - accumulator->from,
	                   end) < end;
}

/*
 * What a posting in the content has to exceed, if it is all that its row has of the group, and the
 * other groups give their most.
 */
static float
least_frequency(const Pass *pass, const LongList *list, Partial others)
{
	float nearness = pass->accumulator.plan->nearness;
	float needed = threshold_for_sums(pass->collector->threshold) - others.sum -
	               nearness * (others.paired - others.best);
	const TermWeight *scoring = list_weight(pass->accumulator.plan, list);
	float share = needed / (1 + scoring->nearness * scoring->own_part) / scoring->weight / MARGIN;

	return share <= 0 ? 0 : share >= 1 ? INFINITY : SATURATION * share / (1 - share);
}

static void
read_list(Pass *pass, const Member *member, const LongList *list, Partial others, float least)
{
	const Skip *end = list->word->skips.items + list->word->skips.count;
	Accumulator *accumulator = &pass->accumulator;

	for (const Skip *skip = list->first_skip; skip < end && skip->first_row < accumulator->to;
	     skip++)
	{
		float frequency = list_frequency(&pass->groups, list, skip->bounds);
		bool has_title = bounds_impact(skip->bounds, FIELD_TITLE) > 0;

		if (!block_is_competitive(pass, member, list, frequency, has_title, others) ||
		    !block_has_wanted_row(pass, skip))
			continue;

		/* Where no posting is enough by itself, only the rows that have a hit can gain. */
		if (member->reading == READ_WHERE_HIT ||
		    (frequency < least && bounds_have_only_content(skip->bounds)))
			accumulator_follow_block(accumulator, list, skip, frequency);
		else
			accumulator_add_block(accumulator, list, skip, frequency, pass->wanted, least);
	}
}

static void
read_groups(Pass *pass, Reading reading, float short_best)
{
	Partial all = pass->groups.all;

	foreach_member (member, pass)
	{
		float paired = member->bound * member->pairing;
		Partial others = {all.sum * MARGIN - member->bound, all.paired * MARGIN - paired,
		                  paired < all.best ? all.best : 0};
		Partial with_short = partial_with(others, short_best, 1);
		const LongList *lists = member->lists->lists;
		uint32 longest = 0;

		if (member->reading != reading || member->lists->count == 0)
			continue;

		/* The longest goes last, when the rows of the group's other words have their hits. */
		for (uint32 i = 1; i < member->lists->count; i++)
			longest = lists[i].word->rows > lists[longest].word->rows ? i : longest;
		for (uint32 i = 0; i < member->lists->count; i++)
			if (i != longest && lists[i].is_in_range)
				read_list(pass, member, &lists[i], with_short, 0);
		if (lists[longest].is_in_range)
			read_list(pass, member, &lists[longest], with_short,
			          lists[longest].phrase == NULL ? least_frequency(pass, &lists[longest], others)
			                                        : 0);
	}
}

static void
find_candidates(Pass *pass)
{
	float short_best = accumulator_add_short_postings(&pass->accumulator, pass->wanted);

	pass->earlier_hits = pass->accumulator.hits.count;
	read_groups(pass, READ_ALL, short_best);
	if (pass->accumulator.hits.count > 1)
		read_groups(pass, READ_WHERE_HIT, short_best);
	if (pass->accumulator.plan->only_excludes)
		for (uint32 within = 0; within < pass->accumulator.to - pass->accumulator.from; within++)
			*vector_add(&pass->accumulator.candidates.rows) = within;
	candidates_sort(&pass->accumulator.candidates);
}

static void
add_nonessential_list(Pass *pass, const LongList *list)
{
	Accumulator *accumulator = &pass->accumulator;
	const uint32 *next = accumulator->candidates.rows.items;
	const uint32 *end = next + accumulator->candidates.rows.count;
	const Skip *last = vector_last(&list->word->skips);

	for (const Skip *skip = list->first_skip; skip <= last && next < end; skip++)
	{
		const uint32 *first = next;

		while (next < end && accumulator->from + *next <= skip->last_row)
			next++;
		if (next > first)
			accumulator_complete_block(accumulator, list, skip,
			                           list_frequency(&pass->groups, list, skip->bounds), first,
			                           next - first);
	}
}

static inline bool
row_has_group(const Accumulator *accumulator, uint32 within, const Member *member)
{
	foreach_hit (hit, accumulator, within)
		if (source_weight(accumulator, hit_source(accumulator, hit))->group == member->number)
			return true;
	return false;
}

/* After a group has been added: keeps the rows that the groups before "end" may still help. */
static void
drop_candidates(Pass *pass, const Member *added, const Member *end)
{
	Accumulator *accumulator = &pass->accumulator;
	Candidates *candidates = &accumulator->candidates;
	float threshold = threshold_before(pass, end);
	bool is_required = added->group->role == GROUP_REQUIRED;
	const Hit *own_hits = accumulator->hits.items + (is_required ? pass->earlier_hits : 0);
	uint32 *rows = candidates->rows.items;
	size_t count = candidates->rows.count;
	size_t kept = 0;

	if (threshold < 0 && !is_required)
		return;
	candidates_clear_bits(candidates);
	for (size_t i = 0; i < count; i++)
	{
		uint32 within = rows[i];
		const Hit *last = accumulator_last_hit(accumulator, within);
		bool has_group = last >= own_hits;

		/* Only a short posting can have given it the group earlier. */
		if (unlikely(!has_group & (last->bound > threshold)))
			has_group = row_has_group(accumulator, within, added);
		rows[kept] = within;
		kept += has_group & (last->bound > threshold);
	}
	candidates->rows.count = kept;
	for (size_t i = 0; i < kept; i++)
		bitmap_set(candidates->bits, rows[i]);
}

static void
add_nonessential_groups(Pass *pass)
{
	const Member *lead = pass->groups.lead;

	if (lead != NULL && lead->reading == READ_ALL)
		drop_candidates(pass, lead, pass->groups.end);
	foreach_member (member, pass)
	{
		if (member->reading != READ_FOR_CANDIDATES || pass->accumulator.candidates.rows.count == 0)
			continue;
		pass->earlier_hits = pass->accumulator.hits.count;
		for (uint32 i = 0; i < member->lists->count; i++)
			if (member->lists->lists[i].is_in_range)
				add_nonessential_list(pass, &member->lists->lists[i]);
		drop_candidates(pass, member, member);
	}
}

static void
search_range(Pass *pass, uint32 from, uint32 to)
{
	Accumulator *accumulator = &pass->accumulator;
	const uint64 *wanted = pass->collector->wanted.bits;
	uint64 postings;

	if (wanted != NULL && bitmap_next(wanted, from, to) >= to)
		return;
	pass->wanted = wanted != NULL ? wanted + from / 64 : NULL;
	group_bounds_set(&pass->groups, from, to);
	postings = choose_readings(pass, from, to);
	if (postings == 0 && !accumulator->plan->only_excludes)
		return;
	if (wanted != NULL)
		postings =
			Min(postings, pg_popcount((const char *) pass->wanted, (int) bitmap_bytes(to - from)));
	accumulator_start(accumulator, from, to,
	                  postings * ROWS_PER_POSTING > to - from && !accumulator->postings_have_sizes,
	                  threshold_before(pass, pass->groups.end));
	find_candidates(pass);
	add_nonessential_groups(pass);
	candidates_clear_bits(&accumulator->candidates);
	collector_consider(pass->collector, accumulator, accumulator->candidates.rows.items,
	                   accumulator->candidates.rows.count);
}

void
max_score_pass(const RelevancePlan *plan, SearchLists *lists, Collector *collector)
{
	uint32 rows = lists->vocabulary->segment->rows;
	uint64 postings = collector->threshold->score > 0 ? MAX_RANGE_POSTINGS : FIRST_RANGE_POSTINGS;
	Pass pass;

	pass.collector = collector;
	accumulator_init(&pass.accumulator, plan, lists);
	group_bounds_init(&pass.groups, &pass.accumulator);
	collector->unrefined = 0;
	for (uint32 from = 0, to; from < rows; from = to)
	{
		uint64 buckets =
			Min(postings * rows / (lists->postings + 1), MAX_RANGE_ROWS) >> lists->bucket_bits;

		CHECK_FOR_INTERRUPTS();
		to = (uint32) Min(from + (Max(buckets, 1) << lists->bucket_bits), rows);
		search_range(&pass, from, to);
		postings = Min(postings * RANGE_GROWTH, MAX_RANGE_POSTINGS);
	}
	pfree(pass.accumulator.hits.items);
	pfree(pass.accumulator.candidates.rows.items);
}
