/*
 * max_score.c
 *	  MaxScore by spans of rows, with a bound for each block.
 *
 * In each span, some groups whose long lists cannot together lift a row over the bar are *minor*.
 * They are added only to rows that the short postings or the other groups have hit. The very long
 * ones come last, strongest first, and only their blocks in which a candidate is left are read.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/group_bounds.h"
#include "index/sieve/max_score.h"

/* Spans start small, since nothing can be passed over until there is a bar. */
#define FIRST_SPAN_POSTINGS 1024
#define SPAN_GROWTH 4
#define MAX_SPAN_POSTINGS 16384

/* The rows' sizes are worth reading if one row in this many has a posting to add. */
#define ROWS_PER_POSTING 96

/* Looking a candidate up takes as long as reading this many postings for nothing. */
#define POSTINGS_PER_LOOKUP 8

typedef struct Pass
{
	Contenders *contenders;
	GroupBounds groups;
	const uint64 *wanted; /* from the start of the span; or NULL */
	Span span;
} Pass;

#define foreach_member(member, pass) \
	for (Member * (member) = (pass)->groups.end; (member)-- > (pass)->groups.members;)

static inline bool
may_contend(const Pass *pass, Partial partial)
{
	return partial.sum + pass->span.plan->nearness * (partial.paired - partial.best) >
	       bar_threshold(pass->contenders->bar);
}

static void
choose_minor_groups(Pass *pass)
{
	const GroupBounds *groups = &pass->groups;
	bool needs_short_posting = !may_contend(pass, groups->all);
	Partial minor = {0};

	for (Member *member = groups->members; member < groups->end; member++)
	{
		Partial with = partial_with(minor, member->bound, member->nearness);
		bool is_minor = needs_short_posting ||
		                (groups->anchor != NULL ? member != groups->anchor
		                                        : member->only_follows || !may_contend(pass, with));

		member->reading = is_minor ? READ_FOR_CANDIDATES : READ_ALL;
		if (is_minor)
			minor = with;
	}
}

static inline uint64
postings_in_span(const Pass *pass, const Member *member, uint32 rows)
{
	uint64 postings = 0;

	for (uint32 i = 0; i < member->lists->count; i++)
		postings += member->lists->lists[i].is_in_span ? member->lists->lists[i].word->rows : 0;
	return postings > 0 ? postings * rows / pass->span.segment->rows + 1 : 0;
}

/* Returns about how many postings will be read in any case. */
static uint64
choose_readings(Pass *pass, uint32 from, uint32 to)
{
	const SearchLists *lists = pass->span.lists;
	uint64 postings = short_postings_from(lists, to) - short_postings_from(lists, from);

	choose_minor_groups(pass);
	foreach_member (member, pass)
		postings += member->reading == READ_ALL ? postings_in_span(pass, member, to - from) : 0;
	foreach_member (member, pass)
		if (member->reading != READ_ALL && pass->groups.anchor == NULL && pass->wanted == NULL &&
		    postings_in_span(pass, member, to - from) < postings * POSTINGS_PER_LOOKUP)
			member->reading = READ_WHERE_HIT;
	return postings;
}

/* What a row's bound has to pass, for the groups left before that one to make it contend. */
static float
threshold_before(const Pass *pass, const Member *end)
{
	float threshold = bar_threshold(pass->contenders->bar);

	for (const Member *member = pass->groups.members; member < end; member++)
		if (member->reading == READ_FOR_CANDIDATES)
			threshold -= member->bound * (1 + member->nearness);
	return threshold;
}

/* A row that a block is left out of may still be considered, but then it misses the bar. */
static inline bool
block_may_contend(const Pass *pass, const Member *member, const LongList *list, float frequency,
                  bool has_title, Partial others)
{
	if (member->lists->count > 1)
		frequency += member->frequency * MARGIN - list->frequency;
	has_title |= member->lists_with_title > list->has_title;
	return may_contend(pass, partial_with(others,
	                                      member_score(&pass->groups, member, frequency, has_title),
	                                      member->nearness));
}

static inline bool
block_has_wanted_row(const Pass *pass, const Skip *skip)
{
	const Span *span = &pass->span;
	uint32 end = Min(skip->last_row + 1, span->to) - span->from;

	return pass->wanted == NULL ||
	       bitmap_next(pass->wanted, Max(skip->first_row, span->from) - span->from, end) < end;
}

static void
read_list(Pass *pass, const Member *member, const LongList *list, Partial others)
{
	const Skip *end = list->word->skips.items + list->word->skips.count;
	Span *span = &pass->span;

	for (const Skip *skip = list->first_skip; skip < end && skip->first_row < span->to; skip++)
	{
		float frequency = list_frequency(&pass->groups, list, skip->bounds);
		bool has_title = bounds_impact(skip->bounds, FIELD_TITLE) > 0;

		if (!block_may_contend(pass, member, list, frequency, has_title, others) ||
		    !block_has_wanted_row(pass, skip))
			continue;
		if (member->reading == READ_WHERE_HIT)
			span_follow_block(span, list, skip, frequency);
		else
			span_add_block(span, list, skip, frequency, pass->wanted);
	}
}

static void
read_groups(Pass *pass, Reading reading, float short_best)
{
	Partial all = pass->groups.all;

	foreach_member (member, pass)
	{
		Partial others = {all.sum * MARGIN - member->bound,
		                  all.paired - (member->nearness > 0 ? member->bound : 0),
		                  member->bound < all.best ? all.best : 0};

		others = partial_with(others, short_best, pass->span.plan->nearness);
		for (uint32 i = 0; member->reading == reading && i < member->lists->count; i++)
			if (member->lists->lists[i].is_in_span)
				read_list(pass, member, &member->lists->lists[i], others);
	}
}

static void
find_candidates(Pass *pass)
{
	float short_best = span_add_short_postings(&pass->span, pass->wanted);

	read_groups(pass, READ_ALL, short_best);
	if (pass->span.hits.count > 1)
		read_groups(pass, READ_WHERE_HIT, short_best);
	if (pass->span.plan->only_excludes)
		for (uint32 within = 0; within < pass->span.to - pass->span.from; within++)
			*vector_add(&pass->span.candidates.rows) = within;
	candidates_sort(&pass->span.candidates);
}

static void
add_minor_list(Pass *pass, const LongList *list)
{
	Span *span = &pass->span;
	const uint32 *next = span->candidates.rows.items;
	const uint32 *end = next + span->candidates.rows.count;
	const Skip *last = vector_last(&list->word->skips);

	for (const Skip *skip = list->first_skip; skip <= last && next < end; skip++)
	{
		const uint32 *first = next;

		while (next < end && span->from + *next <= skip->last_row)
			next++;
		if (next > first)
			span_complete_block(span, list, skip, list_frequency(&pass->groups, list, skip->bounds),
			                    first, next - first);
	}
}

static inline bool
row_has_group(const Span *span, uint32 within, const Member *member)
{
	foreach_hit (hit, span, within)
		if (source_worth(span, hit_source(span, hit))->group == member->number)
			return true;
	return false;
}

/* After a group has been added: keeps those that the minor groups before some other may help. */
static void
drop_candidates(Pass *pass, const Member *added, const Member *end)
{
	Candidates *candidates = &pass->span.candidates;
	float threshold = threshold_before(pass, end);
	bool is_required = added->group->role == GROUP_REQUIRED;
	uint32 *rows = candidates->rows.items;
	size_t kept = 0;

	if (threshold < 0 && !is_required)
		return;
	for (size_t i = 0; i < candidates->rows.count; i++)
	{
		uint32 within = rows[i];
		bool stays = span_last_hit(&pass->span, within)->bound > threshold &&
		             (!is_required || row_has_group(&pass->span, within, added));

		rows[kept] = within;
		kept += stays;
		candidates->bits[within / 64] &= ~((uint64) !stays << within % 64);
	}
	candidates->rows.count = kept;
}

static void
add_minor_groups(Pass *pass)
{
	const Member *anchor = pass->groups.anchor;

	if (anchor != NULL && anchor->reading == READ_ALL)
		drop_candidates(pass, anchor, pass->groups.end);
	foreach_member (member, pass)
	{
		if (member->reading != READ_FOR_CANDIDATES || pass->span.candidates.rows.count == 0)
			continue;
		for (uint32 i = 0; i < member->lists->count; i++)
			if (member->lists->lists[i].is_in_span)
				add_minor_list(pass, &member->lists->lists[i]);
		drop_candidates(pass, member, member);
	}
}

static void
search_span(Pass *pass, uint32 from, uint32 to)
{
	Span *span = &pass->span;
	const uint64 *wanted = pass->contenders->wanted.bits;
	uint64 postings;

	if (wanted != NULL && bitmap_next(wanted, from, to) >= to)
		return;
	pass->wanted = wanted != NULL ? wanted + from / 64 : NULL;
	group_bounds_set(&pass->groups, from, to);
	postings = choose_readings(pass, from, to);
	if (postings == 0 && !span->plan->only_excludes)
		return;
	span_start(span, from, to,
	           postings * ROWS_PER_POSTING > to - from &&
	               (!postings_have_sizes(span->segment) || segment_has_spreads(span->segment)),
	           threshold_before(pass, pass->groups.end));
	find_candidates(pass);
	add_minor_groups(pass);
	candidates_clear_bits(&span->candidates);
	contenders_consider(pass->contenders, span, span->candidates.rows.items,
	                    span->candidates.rows.count);
}

void
max_score_pass(const RelevancePlan *plan, SearchLists *lists, Contenders *contenders)
{
	uint32 rows = lists->vocabulary->segment->rows;
	uint64 postings = contenders->bar->height > 0 ? MAX_SPAN_POSTINGS : FIRST_SPAN_POSTINGS;
	Pass pass;

	pass.contenders = contenders;
	span_init(&pass.span, plan, lists);
	group_bounds_init(&pass.groups, &pass.span);
	contenders->unrefined = 0;
	for (uint32 from = 0, to; from < rows; from = to)
	{
		uint64 buckets =
			Min(postings * rows / (lists->postings + 1), MAX_SPAN_ROWS) >> lists->bucket_bits;

		CHECK_FOR_INTERRUPTS();
		to = (uint32) Min(from + (Max(buckets, 1) << lists->bucket_bits), rows);
		search_span(&pass, from, to);
		postings = Min(postings * SPAN_GROWTH, MAX_SPAN_POSTINGS);
	}
	pfree(pass.span.hits.items);
	pfree(pass.span.candidates.rows.items);
}
