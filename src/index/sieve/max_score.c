/*
 * max_score.c
 *	  MaxScore by spans of rows, with a bound for each block.
 *
 * In each span, the groups whose long lists cannot together lift a row over the bar are *minor*.
 * The short postings and the other groups' lists yield the candidates. Then the minor lists are
 * read, strongest first, and only where a candidate is left.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/max_score.h"

/* Spans start small, since nothing can be passed over until there is a bar. */
#define FIRST_SPAN_POSTINGS 1024
#define SPAN_GROWTH 4
#define MAX_SPAN_POSTINGS 16384

/* The rows' sizes are worth reading if one row in this many has a posting to add. */
#define ROWS_PER_POSTING 96

/* At least what some groups score in a row. */
typedef struct Partial
{
	float sum;
	float paired; /* of those that can gain by nearness */
	float best;   /* of those */
} Partial;

typedef struct Member
{
	GroupLists *lists;
	uint16 number;
	const RelevanceGroup *group;

	/* Of its long lists in the span. */
	float frequency;
	float bound;
	float nearness;
	int lists_with_title;
	bool is_minor;
	bool only_follows; /* it finds no rows, and has far more postings than all that do */
} Member;

typedef struct Pass
{
	Span span;
	Contenders *contenders;
	float scales[FIELD_COUNT]; /* what one share of an impact is worth */
	Member *members;           /* weakest first */
	Member *end;
	const Member *anchor; /* the rarest group that is required; or NULL */
	Partial all;
	Uint32Vector candidates;
} Pass;

static inline Partial
partial_with(Partial partial, float score, float nearness)
{
	return nearness > 0
	           ? (Partial){partial.sum + score, partial.paired + score, Max(partial.best, score)}
	           : (Partial){partial.sum + score, partial.paired, partial.best};
}

static inline bool
may_contend(const Pass *pass, Partial partial)
{
	return partial.sum + pass->span.plan->nearness * (partial.paired - partial.best) >
	       bar_threshold(pass->contenders->bar);
}

static inline float
frequency_for_bounds(const Pass *pass, const LongList *list, uint32 bounds)
{
	unsigned fields = pass->span.plan->plan->roles[list->term].fields;
	float frequency = 0;

	for (int field = 0; field < FIELD_COUNT; field++)
		if ((bounds & IMPACT_MASK(field)) && (fields & 1U << field))
			frequency += impact_value(bounds_impact(bounds, field)) * pass->scales[field];
	return frequency * pass->span.plan->worths[list->term][list->word->tier].share;
}

static inline float
score_for_frequency(const Pass *pass, const Member *member, float frequency, bool has_title)
{
	return member->group->weight * most_of_score(true, has_title) * saturate(frequency) +
	       (has_title && member->number == pass->span.title_group
	            ? pass->span.plan->relevance->title_bonus
	            : 0);
}

static void
bound_list(const Pass *pass, LongList *list, uint32 from, uint32 to)
{
	const Skip *end = list->word->skips.items + list->word->skips.count;
	uint32 masked[FIELD_COUNT] = {0};

	while (list->first_skip < end && list->first_skip->last_row < from)
		list->first_skip++;
	for (const Skip *skip = list->first_skip; skip < end && skip->first_row < to; skip++)
		for (int field = 0; field < FIELD_COUNT; field++)
			masked[field] = Max(masked[field], skip->bounds & IMPACT_MASK(field));
	list->frequency = frequency_for_bounds(pass, list, masked[0] | masked[1] | masked[2]);
	list->has_title = masked[FIELD_TITLE] > 0;
}

static void
bound_members(Pass *pass, uint32 from, uint32 to)
{
	pass->all = (Partial){0};
	for (Member *member = pass->members; member < pass->end; member++)
	{
		member->frequency = 0;
		member->lists_with_title = 0;
		for (uint32 i = 0; i < member->lists->count; i++)
		{
			LongList *list = &member->lists->lists[i];

			bound_list(pass, list, from, to);
			member->frequency += list->frequency;
			member->lists_with_title += list->has_title;
		}
		member->bound =
			score_for_frequency(pass, member, member->frequency, member->lists_with_title > 0);
		pass->all = partial_with(pass->all, member->bound, member->nearness);
	}
}

/* Returns the postings of the other groups' long lists, over all the segment. */
static uint64
choose_minor_groups(Pass *pass)
{
	Partial minor = {0};
	uint64 postings = 0;

	for (Member *member = pass->members; member < pass->end; member++)
	{
		Partial with = partial_with(minor, member->bound, member->nearness);

		member->is_minor = pass->anchor != NULL ? member != pass->anchor
		                                        : member->only_follows || !may_contend(pass, with);
		if (member->is_minor)
			minor = with;
		else
			postings += member->lists->long_postings;
	}
	return may_contend(pass, pass->all) || pass->anchor != NULL ? postings : 0;
}

/* What the minor groups before that one can add to a row. */
static float
minor_slack(const Pass *pass, const Member *end)
{
	float slack = 0;

	for (const Member *member = pass->members; member < end; member++)
		slack += member->is_minor ? member->bound * (1 + member->nearness) : 0;
	return slack;
}

/* A row that a block is left out of may still be considered, but then it misses the bar. */
static inline bool
block_may_contend(const Pass *pass, const Member *member, const LongList *list, const Skip *skip,
                  float frequency, Partial others)
{
	bool has_title =
		bounds_impact(skip->bounds, FIELD_TITLE) > 0 || member->lists_with_title > list->has_title;

	if (member->lists->count > 1)
		frequency += member->frequency * MARGIN - list->frequency;
	return may_contend(pass,
	                   partial_with(others, score_for_frequency(pass, member, frequency, has_title),
	                                member->nearness));
}

/* With others, it passes over the blocks that cannot make a contender along with those. */
static void
add_lists(Pass *pass, const Member *member, const uint64 *among, const Partial *others)
{
	Span *span = &pass->span;

	for (uint32 i = 0; i < member->lists->count; i++)
	{
		const LongList *list = &member->lists->lists[i];
		const Skip *end = list->word->skips.items + list->word->skips.count;
		uint32 next = 0;

		for (const Skip *skip = list->first_skip; skip < end && skip->first_row < span->to; skip++)
		{
			uint32 first = Max(skip->first_row, span->from) - span->from;
			float frequency;

			next =
				among == NULL ? first : bitmap_next(among, Max(next, first), span->to - span->from);
			if (next >= span->to - span->from)
				break;
			if (span->from + next > skip->last_row)
				continue;
			frequency = frequency_for_bounds(pass, list, skip->bounds);
			if (others == NULL || block_may_contend(pass, member, list, skip, frequency, *others))
				span_add_block(span, list, skip, frequency, among);
		}
	}
}

static void
add_major_groups(Pass *pass, const uint64 *wanted)
{
	float short_best = span_add_short_postings(&pass->span, wanted);

	for (const Member *member = pass->end; member-- > pass->members;)
	{
		Partial others = {pass->all.sum * MARGIN - member->bound,
		                  pass->all.paired - (member->nearness > 0 ? member->bound : 0),
		                  member->bound < pass->all.best ? pass->all.best : 0};

		others = partial_with(others, short_best, pass->span.plan->nearness);
		if (!member->is_minor)
			add_lists(pass, member, wanted, &others);
	}
}

static void
list_candidates(Pass *pass)
{
	const uint64 *bits = pass->span.room->candidates;
	uint32 rows = pass->span.to - pass->span.from;
	uint32 *next = vector_reserve(&pass->candidates, Min(pass->span.hits.count, rows));

	for (uint32 word = 0; word * 64 < rows; word++)
		for (uint64 left = bits[word]; left != 0; left &= left - 1)
			*next++ = word * 64 + __builtin_ctzll(left);
	pass->candidates.count = next - pass->candidates.items;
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
	float threshold = bar_threshold(pass->contenders->bar) - minor_slack(pass, end);
	bool is_required = added->group->role == GROUP_REQUIRED;
	uint32 *rows = pass->candidates.items;
	size_t kept = 0;

	for (size_t i = 0; i < pass->candidates.count; i++)
	{
		uint32 within = rows[i];
		bool stays = span_last_hit(&pass->span, within)->bound > threshold &&
		             (!is_required || row_has_group(&pass->span, within, added));

		rows[kept] = within;
		kept += stays;
		pass->span.room->candidates[within / 64] &= ~((uint64) !stays << within % 64);
	}
	pass->candidates.count = kept;
}

static void
add_minor_groups(Pass *pass)
{
	if (pass->anchor != NULL)
		drop_candidates(pass, pass->anchor, pass->end);
	for (const Member *member = pass->end; member-- > pass->members && pass->candidates.count > 0;)
		if (member->is_minor && (member->lists->count > 0 || member->group->role == GROUP_REQUIRED))
		{
			add_lists(pass, member, pass->span.room->candidates, NULL);
			drop_candidates(pass, member, member);
		}
}

/* For a search that only excludes. */
static void
list_all_rows(Pass *pass)
{
	pass->candidates.count = 0;
	for (uint32 within = 0; within < pass->span.to - pass->span.from; within++)
		*vector_add(&pass->candidates) = within;
}

static void
search_span(Pass *pass, uint32 from, uint32 to)
{
	Span *span = &pass->span;
	const SearchLists *lists = span->lists;
	const uint64 *wanted = pass->contenders->wanted.bits;
	uint64 postings = lists->bucket_starts[((to - 1) >> lists->bucket_bits) + 1] -
	                  lists->bucket_starts[from >> lists->bucket_bits];
	uint64 long_postings;

	if (wanted != NULL && bitmap_next(wanted, from, to) >= to)
		return;
	bound_members(pass, from, to);
	long_postings = choose_minor_groups(pass);
	if (postings + long_postings == 0 && !span->plan->only_excludes)
		return;
	postings += long_postings * (to - from) / span->segment->rows;
	span_start(span, from, to, postings * ROWS_PER_POSTING > to - from,
	           bar_threshold(pass->contenders->bar) - minor_slack(pass, pass->end));
	add_major_groups(pass, wanted != NULL ? wanted + from / 64 : NULL);
	if (!span->plan->only_excludes)
		list_candidates(pass);
	else
		list_all_rows(pass);
	add_minor_groups(pass);
	contenders_consider(pass->contenders, span, pass->candidates.items, pass->candidates.count);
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
study_finding_groups(Span *span)
{
	const Relevance *relevance = span->plan->relevance;
	uint64 fewest = PG_UINT64_MAX;
	uint64 total = 0;

	for (uint32 i = 0; i < relevance->group_count; i++)
	{
		uint64 postings = span->lists->groups[i].postings;

		if (relevance_groups(relevance)[i].role == GROUP_RANKS)
			continue;
		if (postings < fewest)
			span->title_group = i;
		fewest = Min(fewest, postings);
		total += postings;
	}
	return total;
}

static void
list_members(Pass *pass, SearchLists *lists)
{
	const RelevancePlan *plan = pass->span.plan;
	uint64 finding_postings = study_finding_groups(&pass->span);

	pass->members = pass->end = palloc(plan->relevance->group_count * sizeof(Member));
	for (uint32 i = 0; i < plan->relevance->group_count; i++)
	{
		const RelevanceGroup *group = &relevance_groups(plan->relevance)[i];
		GroupLists *own = &lists->groups[i];

		for (LongList *list = own->lists; list < own->lists + own->count; list++)
			list->first_skip = list->word->skips.items;
		if (own->count > 0 || group->role == GROUP_REQUIRED)
			*pass->end++ = (Member){own, (uint16) i, group, .nearness = group_nearness(plan, i),
			                        .only_follows = group->role == GROUP_RANKS &&
			                                        own->long_postings > 2 * finding_postings};
	}
	qsort(pass->members, pass->end - pass->members, sizeof(Member), compare_members);
	for (const Member *member = pass->members; member < pass->end; member++)
		if (member->group->role == GROUP_REQUIRED &&
		    (pass->anchor == NULL || member->lists->postings < pass->anchor->lists->postings))
			pass->anchor = member;
}

/* Impacts are for the segment's own mean lengths; see length_factor(). */
static void
set_scales(Pass *pass, const Relevance *relevance, const FieldTotals *totals)
{
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		float ratio = relevance->mean_lengths[field] / field_totals_mean(totals, field);

		pass->scales[field] = relevance->field_weights[field] / SHARE_ONE * sqrtf(Max(ratio, 1));
	}
}

void
max_score_pass(const RelevancePlan *plan, SearchLists *lists, Contenders *contenders)
{
	uint32 rows = lists->vocabulary->segment->rows;
	Pass pass = {.contenders = contenders};
	uint64 postings = contenders->bar->height > 0 ? MAX_SPAN_POSTINGS : FIRST_SPAN_POSTINGS;

	span_init(&pass.span, plan, lists);
	vector_init(&pass.candidates);
	set_scales(&pass, plan->relevance, &lists->vocabulary->header.totals);
	list_members(&pass, lists);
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
	pfree(pass.candidates.items);
}
