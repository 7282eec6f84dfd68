/*
 * contenders.c
 *	  For each span: chooses the groups to add up, and looks up the others for the rows that remain.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "compat.h"
#include "index/sieve/span_sums.h"

/* Spans start small, since nothing can be passed over until there is a bar. */
#define FIRST_SPAN_ROWS 512

/* Looking a row up costs as much as reading this many postings. */
#define POSTINGS_PER_LOOKUP 8

static int
compare_scores(Datum a, Datum b, void *unused UNUSED)
{
	return (DatumGetFloat4(a) < DatumGetFloat4(b)) - (DatumGetFloat4(a) > DatumGetFloat4(b));
}

void
bar_init(Bar *bar, int scores)
{
	*bar = (Bar){.best = scores > 0 ? binaryheap_allocate(scores, compare_scores, NULL) : NULL};
}

static void
bar_note(Bar *bar, float score)
{
	if (bar->best == NULL || score <= bar->height)
		return;
	if (bar->best->bh_size < bar->best->bh_space)
		binaryheap_add(bar->best, Float4GetDatum(score));
	else
		binaryheap_replace_first(bar->best, Float4GetDatum(score));
	if (bar->best->bh_size == bar->best->bh_space)
		bar->height = DatumGetFloat4(binaryheap_first(bar->best));
}

RelevancePlan *
relevance_plan_create(const QueryPlan *plan)
{
	RelevancePlan *shared = palloc0(sizeof(RelevancePlan));

	shared->plan = plan;
	shared->relevance = &query_search(plan->program->query)->relevance;
	shared->span = palloc(sizeof(Span));
	return shared;
}

static float
most_for_title(const Pass *pass)
{
	for (uint32 i = 0; i < pass->count; i++)
		if (pass->groups[i].finds && pass->groups[i].lists_with_title == 0)
			return 0;
	return pass->plan->relevance->title_bonus;
}

static void
bound_groups(Pass *pass, uint32 from, uint32 to)
{
	pass->all = (Partial){0};
	for (uint32 i = 0; i < pass->count; i++)
	{
		group_lists_bound(&pass->groups[i], &pass->scales, from, to);
		pass->all = partial_with(pass->all, pass->groups[i].bound);
	}
	pass->title_bonus = most_for_title(pass);
}

/*
 * A row with only minor groups lacks a word, and so gets nothing for its title. That holds as long
 * as one group that finds rows is not minor, which the last is not. Returns the others' postings.
 */
static uint64
choose_minor_groups(Pass *pass, bool in_segment)
{
	Partial minor = {0};
	uint64 postings = 0;

	for (Member *member = pass->members; member < pass->members + pass->count; member++)
	{
		Partial with = partial_with(minor, in_segment ? member->whole_bound : member->group->bound);

		member->is_minor = !member->group->finds || (member + 1 < pass->members + pass->count &&
		                                             !may_contend(pass, with, 0));
		if (member->is_minor)
			minor = with;
		else
			postings += member->group->postings;
	}
	return postings;
}

/*
 * A minor group saves reading its postings, but lets more rows through to be looked up. So only
 * those with far more postings than the rest are left to that.
 */
static void
choose_added_groups(Pass *pass, uint64 major_postings)
{
	pass->minor_sum = 0;
	for (Member *member = pass->members; member < pass->members + pass->count; member++)
	{
		member->is_added =
			major_postings > 0 &&
			(!member->is_minor || member->group->postings <= major_postings * POSTINGS_PER_LOOKUP);
		member->bounds_before = pass->minor_sum;
		pass->minor_sum += member->is_added ? 0 : member->group->bound;
	}
}

static uint32
next_major_row(Pass *pass, uint32 from)
{
	uint32 next = NO_ROW;

	choose_minor_groups(pass, true);
	for (const Member *member = pass->members; member < pass->members + pass->count && next > from;
	     member++)
		if (!member->is_minor)
		{
			uint32 row = group_lists_next_row(member->group, from);

			next = Min(next, row);
		}
	return next;
}

/* For a span with so few wanted rows that each is better looked up. */
static void
add_wanted_rows(Pass *pass)
{
	Span *span = pass->span;

	choose_added_groups(pass, 0);
	for (uint32 row = span->from; (row = bitmap_next(pass->wanted, row, span->to)) < span->to;
	     row++)
	{
		bitmap_set(span->touched, row - span->from);
		span->partials[row - span->from] = (Partial){0};
	}
}

static void
note_contender(Pass *pass, uint32 row, uint8 title_size)
{
	float estimate = relevance_total(pass->plan->relevance, pass->scores, title_size);
	float bound;

	for (uint32 i = 0; i < pass->count; i++)
		pass->scores[i].adjacent = pass->scores[i].close = 1;
	bound = relevance_total(pass->plan->relevance, pass->scores, title_size);
	if (bound > pass->bar->height && !segment_row_is_dead(pass->vocabulary->segment, row))
	{
		*vector_add(pass->contenders) = (Contender){bound, row};
		bar_note(pass->bar, estimate);
	}
}

static void
consider_row(Pass *pass, uint32 within, float title_bonus)
{
	Partial partial = pass->span->partials[within];
	uint32 row = pass->span->from + within;
	float factors[FIELD_COUNT];

	CHECK_FOR_INTERRUPTS();
	if (!wanted_passes(&pass->test, row))
		return;
	for (int field = 0; field < FIELD_COUNT; field++)
		factors[field] = pass->plan->factors[field][size_of_row(pass, field, within)];
	for (const Member *member = pass->members + pass->count; member-- > pass->members;)
		if (!member->is_added)
		{
			GroupScore score = pass->scores[member->group - pass->groups] =
				group_lists_score(member->group, row, factors);

			partial = partial_with(partial, member->group->weight * score.score);
			title_bonus = score.typed_in_title || !member->group->finds ? title_bonus : 0;
			if (!may_contend(pass, (Partial){partial.sum + member->bounds_before, partial.best},
			                 title_bonus))
				return;
		}
	for (const Member *member = pass->members; member < pass->members + pass->count; member++)
		if (member->is_added)
			pass->scores[member->group - pass->groups] =
				group_lists_score(member->group, row, factors);
	note_contender(pass, row, size_of_row(pass, FIELD_TITLE, within));
}

static void
consider_rows(Pass *pass)
{
	uint8 title_size = size_of_length(pass->plan->relevance->typed_words);
	Span *span = pass->span;

	for (uint32 word = 0; word * 64 < span->to - span->from; word++)
		for (uint64 bits =
		         span->touched[word] &
		         (pass->wanted != NULL ? pass->wanted[span->from / 64 + word] : PG_UINT64_MAX);
		     bits != 0; bits &= bits - 1)
		{
			uint32 within = word * 64 + __builtin_ctzll(bits);
			Partial partial = span->partials[within];
			float title_bonus =
				pass->title_bonus > 0 && size_of_row(pass, FIELD_TITLE, within) == title_size
					? pass->title_bonus
					: 0;

			if (may_contend(pass, (Partial){partial.sum + pass->minor_sum, partial.best},
			                title_bonus))
				consider_row(pass, within, title_bonus);
		}
}

static void
search_span(Pass *pass)
{
	Span *span = pass->span;
	uint32 rows = span->to - span->from;
	uint64 wanted =
		pass->wanted != NULL
			? pg_popcount((const char *) (pass->wanted + span->from / 64), (int) bitmap_bytes(rows))
			: rows;
	uint64 postings;

	if (wanted == 0)
		return;
	bound_groups(pass, span->from, span->to);
	if (!may_contend(pass, pass->all, pass->title_bonus))
		return;
	postings = choose_minor_groups(pass, false);
	memset(span->touched, 0, bitmap_bytes(rows));
	span_read_sizes(pass);
	if (pass->wanted != NULL &&
	    (pass->count == 0 ||
	     wanted * POSTINGS_PER_LOOKUP < postings * rows / pass->vocabulary->segment->rows))
		add_wanted_rows(pass);
	else
	{
		choose_added_groups(pass, postings);
		span_add_groups(pass, false);
		span_add_groups(pass, true);
	}
	consider_rows(pass);
}

static int
compare_members(const void *first, const void *second)
{
	const Member *a = first;
	const Member *b = second;

	if (a->group->finds != b->group->finds)
		return a->group->finds - b->group->finds;
	return (a->whole_bound > b->whole_bound) - (a->whole_bound < b->whole_bound);
}

static void
prepare_factors(RelevancePlan *plan, const FieldTotals *totals)
{
	for (int field = 0; field < FIELD_COUNT; field++)
		if (totals->rows[field] > 0 && !plan->has_factors[field])
		{
			for (int size = 0; size <= UINT8_MAX; size++)
				plan->factors[field][size] = field_factor(plan->relevance, field, (uint8) size);
			plan->has_factors[field] = true;
		}
}

void
contenders_find(RelevancePlan *plan, const Vocabulary *vocabulary, GroupLists *groups,
                Wanted wanted, Bar *bar, ContenderVector *contenders)
{
	const Relevance *relevance = plan->relevance;
	uint32 rows = vocabulary->segment->rows;
	Pass pass = {plan,
	             vocabulary,
	             wanted.bits,
	             wanted,
	             bar,
	             contenders,
	             plan->span,
	             .scales = scales_for_segment(relevance, &vocabulary->header.totals),
	             .groups = groups,
	             .members = palloc(relevance->group_count * sizeof(Member)),
	             .count = relevance->group_count,
	             .scores = palloc(relevance->group_count * sizeof(GroupScore)),
	             .nearness = relevance->adjacent_bonus + relevance->close_bonus};

	prepare_factors(plan, &vocabulary->header.totals);
	bound_groups(&pass, 0, rows);
	for (uint32 i = 0; i < pass.count; i++)
		pass.members[i] = (Member){.group = &groups[i], .whole_bound = groups[i].bound};
	qsort(pass.members, pass.count, sizeof(Member), compare_members);
	for (uint32 from = 0, size = FIRST_SPAN_ROWS; from < rows;
	     from = pass.span->to, size = Min(2 * size, SPAN_ROWS))
	{
		CHECK_FOR_INTERRUPTS();
		if (pass.count > 0 && (from = next_major_row(&pass, from)) == NO_ROW)
			break;
		pass.span->from = from - from % 64;
		pass.span->to = pass.span->from + Min(size, rows - pass.span->from);
		search_span(&pass);
	}
}
