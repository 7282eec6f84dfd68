/*
 * contenders.c
 *	  For each span: adds up the groups that a contender must have, and looks up the others.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "compat.h"
#include "index/sieve/contenders.h"
#include "match/relevance_rank.h"

/* Spans start small, since nothing can be passed over until there is a bar. */
#define FIRST_SPAN_ROWS 512
#define SPAN_ROWS 8192

/* Covers the rounding of sums that are not made in the rank's own order. */
#define MARGIN 1.001F

/* Looking a row up costs as much as reading this many postings. */
#define POSTINGS_PER_LOOKUP 8

/* At least what some groups score in a row, and at most what the best of them does. */
typedef struct Partial
{
	float sum;
	float best;
} Partial;

typedef struct Span
{
	uint32 from; /* a multiple of 64 */
	uint32 to;
	uint64 touched[SPAN_ROWS / 64];
	Partial partials[SPAN_ROWS];
	uint8 sizes[FIELD_COUNT][SPAN_ROWS];
} Span;

typedef struct Member
{
	GroupLists *group;
	float whole_bound;   /* in the segment */
	float bounds_before; /* the sum for the groups before it that are not added */
	bool is_added;       /* its postings are read through, and not looked up for each row */
	bool is_minor;       /* in this span, the minor groups together cannot make a contender */
} Member;

typedef struct Pass
{
	RelevancePlan *plan;
	const Vocabulary *vocabulary;
	const uint64 *wanted; /* or NULL */
	Wanted test;
	Bar *bar;
	ContenderVector *contenders;
	Span *span;
	Scales scales;
	GroupLists *groups;
	Member *members; /* those that only rank, and then the weakest first */
	uint32 count;
	GroupScore *scores;
	float nearness;

	/* For the span. */
	Partial all;
	float minor_sum;
	float title_bonus;
} Pass;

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

static inline Partial
partial_with(Partial partial, float score)
{
	return (Partial){partial.sum + score, Max(partial.best, score)};
}

/* See relevance_total() for what nearness can add. */
static inline bool
may_contend(const Pass *pass, Partial partial, float title_bonus)
{
	return (partial.sum + pass->nearness * (partial.sum - partial.best) + title_bonus) * MARGIN +
	           LEAST_RELEVANCE >
	       pass->bar->height;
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

static void
read_sizes(Pass *pass)
{
	Segment *segment = pass->vocabulary->segment;
	Span *span = pass->span;

	for (int field = 0; field < FIELD_COUNT; field++)
	{
		uint64 offset = row_sizes_offset(&pass->vocabulary->header.totals, segment->rows, field);

		if (offset > 0)
			stream_read(&segment->streams[SIEVE_HEADER], offset + span->from, span->to - span->from,
			            span->sizes[field]);
	}
}

static inline uint8
size_of_row(const Pass *pass, int field, uint32 within)
{
	return pass->vocabulary->header.totals.rows[field] > 0 ? pass->span->sizes[field][within] : 0;
}

/* Of the postings of one word. */
typedef struct Worth
{
	float weight;
	float weight_in_title;
	float share;
} Worth;

static inline Worth
worth_at_tier(const GroupLists *group, const PostingList *list, Tier tier)
{
	bool is_typed = list->use.is_typed && tier == TIER_EXACT;

	return (Worth){group->weight * most_of_score(is_typed, false),
	               group->weight * most_of_score(is_typed, true),
	               (float) occurrence_share(list->use, tier)};
}

/* A group's words are scored one by one here, which can only give more than scoring their sum. */
static inline void
add_posting(Pass *pass, const PostingList *list, Worth worth, uint32 row, uint32 spread,
            uint32 count, uint32 at_most)
{
	Span *span = pass->span;
	uint32 within = row - span->from;
	float frequency = 0;

	if (likely(spread == 0) && (list->fields & 1U << FIELD_CONTENT))
		frequency = (float) Min(count, at_most) *
		            pass->plan->factors[FIELD_CONTENT][span->sizes[FIELD_CONTENT][within]];
	else
	{
		uint32 counts[FIELD_COUNT];

		list_counts(list, spread, count, at_most, counts);
		for (int field = 0; field < FIELD_COUNT; field++)
			frequency += (float) counts[field] *
			             pass->plan->factors[field][size_of_row(pass, field, within)];
		if (counts[FIELD_TITLE] > 0)
			worth.weight = worth.weight_in_title;
	}
	span->partials[within] =
		partial_with(bitmap_has(span->touched, within) ? span->partials[within] : (Partial){0},
	                 worth.weight * saturate(frequency * worth.share));
	bitmap_set(span->touched, within);
}

static void
add_rare(Pass *pass, const GroupLists *group, const PostingList *list, const uint64 *among)
{
	const RarePosting *end = list->rare->rare.items + list->rare->rare.count;

	for (const RarePosting *rare =
	         list->rare->rare.items + term_seek_rare(list->rare, pass->span->from);
	     rare < end && rare->row < pass->span->to; rare++)
		if (among == NULL || bitmap_has(among, rare->row - pass->span->from))
			add_posting(pass, list, worth_at_tier(group, list, rare->tier), rare->row, rare->spread,
			            rare->count, rare->count);
}

static bool
block_may_contend(const Pass *pass, const GroupLists *group, const PostingList *list,
                  const Skip *skip)
{
	float frequency = list_block_frequency(list, &pass->scales, skip);
	bool has_title =
		skip_impact(skip, FIELD_TITLE) > 0 || group->lists_with_title > list->has_title;
	Partial others = {pass->all.sum - group->bound, 0};

	if (group->lists.count > 1)
		frequency += group->frequency * MARGIN - list->frequency;
	return may_contend(
		pass,
		partial_with(others, group->weight * most_of_score(true, has_title) * saturate(frequency)),
		has_title ? pass->title_bonus : 0);
}

static void
add_word(Pass *pass, const GroupLists *group, const PostingList *list, const uint64 *among)
{
	WordCursor *word = list->word;
	const PostingBlock *block = &word->block;
	const Skip *end = word->skips.items + word->skips.count;
	Worth worth = worth_at_tier(group, list, word->tier);
	uint32 from = pass->span->from;
	uint32 to = pass->span->to;

	for (const Skip *skip = skips_reaching(&word->skips, from); skip < end && skip->first_row < to;
	     skip++)
	{
		if (!block_may_contend(pass, group, list, skip))
			continue;
		word_cursor_seek(word, Max(from, skip->first_row));
		for (int i = word->index; i < block->size && block->rows[i] < to; i++)
		{
			uint32 at_most = PG_UINT32_MAX;

			if (among != NULL && !bitmap_has(among, block->rows[i] - from))
				continue;
			if (list->phrase != NULL &&
			    (at_most = phrase_cursor_count(list->phrase, block->rows[i])) == 0)
				continue;
			add_posting(pass, list, worth, block->rows[i], block->spreads[i], block->counts[i],
			            at_most);
		}
	}
}

/* The major groups go first, since the minor ones matter only in their rows. */
static void
add_groups(Pass *pass, bool minor)
{
	const uint64 *among = minor                  ? pass->span->touched
	                      : pass->wanted != NULL ? pass->wanted + pass->span->from / 64
	                                             : NULL;

	for (const Member *member = pass->members; member < pass->members + pass->count; member++)
		for (size_t i = 0;
		     member->is_added && member->is_minor == minor && i < member->group->lists.count; i++)
			if (member->group->lists.items[i].word != NULL)
				add_word(pass, member->group, &member->group->lists.items[i], among);
			else
				add_rare(pass, member->group, &member->group->lists.items[i], among);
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
	read_sizes(pass);
	if (pass->wanted != NULL &&
	    (pass->count == 0 ||
	     wanted * POSTINGS_PER_LOOKUP < postings * rows / pass->vocabulary->segment->rows))
		add_wanted_rows(pass);
	else
	{
		choose_added_groups(pass, postings);
		add_groups(pass, false);
		add_groups(pass, true);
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
