/*
 * contenders.c
 *	  Scores a row from its hits by the rank's own arithmetic, which is exact but for nearness.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/contenders.h"

/* This many of a span's most promising rows go first, to raise the bar for the rest. */
#define FAVOURITES 16

/* The bar knows nothing of nearness. With more contenders than this for each place, it has to. */
#define UNREFINED_PER_PLACE 8

typedef struct GroupCounts
{
	Counts all;
	Counts typed;
	bool is_present;
} GroupCounts;

typedef struct Evaluation
{
	uint32 groups; /* that are present */
	bool is_found;
	bool is_rough;
} Evaluation;

void
bar_init(Bar *bar, int places)
{
	*bar = (Bar){.places = places, .scores = palloc0(places * sizeof(float))};
}

/* The heap starts full of zeros. */
static void
bar_note(Bar *bar, float score)
{
	int at = 0;

	if (bar->places == 0 || score <= bar->height)
		return;
	for (int child = 1; child < bar->places; at = child, child = 2 * at + 1)
	{
		child += child + 1 < bar->places && bar->scores[child + 1] < bar->scores[child];
		if (bar->scores[child] >= score)
			break;
		bar->scores[at] = bar->scores[child];
	}
	bar->scores[at] = score;
	bar->height = bar->scores[0];
}

void
contenders_init(Contenders *contenders, SearchLists *lists)
{
	uint32 groups = query_search(lists->plan->program->query)->relevance.group_count;

	*contenders = (Contenders){.row = search_row_create(lists),
	                           .counts = palloc0(groups * sizeof(GroupCounts)),
	                           .scores = palloc0(groups * sizeof(GroupScore)),
	                           .present = palloc(groups * sizeof(uint16))};
	vector_init(&contenders->rows);
	vector_init(&contenders->postings);
}

static inline Evaluation
count_hits(Contenders *contenders, const Span *span, uint32 within)
{
	Evaluation evaluation = {.is_found = span->plan->only_excludes};

	foreach_hit (hit, span, within)
	{
		const Worth *worth = source_worth(span, hit_source(span, hit));
		GroupCounts *group = &contenders->counts[worth->group];
		uint32 counts[FIELD_COUNT];

		if (!group->is_present)
		{
			*group = (GroupCounts){.is_present = true};
			contenders->present[evaluation.groups++] = worth->group;
			evaluation.is_found |=
				relevance_groups(span->plan->relevance)[worth->group].role != GROUP_RANKS;
		}
		spread_counts(hit->tally % SPREAD_LIMIT, tally_count(hit->tally), counts);
		for (int field = 0; field < FIELD_COUNT; field++)
		{
			uint64 shares = (uint64) counts[field] * (uint32) worth->share;

			group->all.fields[field] += shares;
			group->typed.fields[field] += worth->is_typed ? shares : 0;
		}
		evaluation.is_rough |= worth->is_rough || !tally_is_exact(hit->tally);
	}
	return evaluation;
}

/* Returns the bound, and sets the score without nearness unless the bound misses the bar. */
static inline float
bound_row(Contenders *contenders, const Span *span, uint32 within, Evaluation evaluation,
          float *estimate)
{
	const uint16 *end = contenders->present + evaluation.groups;
	uint8 title_size = span_row_size(span, within, FIELD_TITLE);
	float factors[FIELD_COUNT];
	float bound;

	for (int field = 0; field < FIELD_COUNT; field++)
		factors[field] = span->plan->factors[field][span_row_size(span, within, field)];
	for (const uint16 *group = contenders->present; group < end; group++)
	{
		GroupScore *score = &contenders->scores[*group];

		*score = score_group(&contenders->counts[*group].all, &contenders->counts[*group].typed,
		                     factors);
		score->adjacent = score->close = 1;
		contenders->counts[*group].is_present = false;
	}
	*estimate = bound = relevance_total(span->plan->relevance, contenders->scores, title_size);
	if (bound > contenders->bar->height && evaluation.groups > 1)
	{
		for (const uint16 *group = contenders->present; group < end; group++)
			contenders->scores[*group].adjacent = contenders->scores[*group].close = 0;
		*estimate = relevance_total(span->plan->relevance, contenders->scores, title_size);
	}
	for (const uint16 *group = contenders->present; group < end; group++)
		contenders->scores[*group] = (GroupScore){0};
	return bound;
}

void
contenders_refine(Contenders *contenders, Contender *contender)
{
	contender->rank =
		search_row_rank(contenders->row, contender->row,
	                    contenders->postings.items + contender->first_posting, contender->postings);
	contender->is_exact = true;
}

static void
keep_postings(Contenders *contenders, const Span *span, uint32 within, Contender *contender)
{
	contender->first_posting = contenders->postings.count;
	foreach_hit (hit, span, within)
	{
		*vector_add(&contenders->postings) =
			(RowPosting){*hit_source(span, hit), hit->posting % (1 << INDEX_BITS), 0};
		contender->postings++;
	}
}

/* Conditions are tested at once, or rows that fail them would set the bar too high. */
static void
consider_row(Contenders *contenders, const Span *span, uint32 within)
{
	Evaluation evaluation = count_hits(contenders, span, within);
	Contender contender = {.row = span->from + within};
	float estimate;

	CHECK_FOR_INTERRUPTS();
	contender.rank = bound_row(contenders, span, within, evaluation, &estimate);
	if (contender.rank <= contenders->bar->height || !evaluation.is_found ||
	    segment_row_is_dead(span->segment, contender.row) ||
	    !wanted_passes(&contenders->wanted, contender.row))
		return;
	contender.is_exact =
		estimate == contender.rank && !evaluation.is_rough && !span->plan->has_conditions;
	if (!contender.is_exact)
		keep_postings(contenders, span, within, &contender);
	if (span->plan->has_conditions ||
	    (!contender.is_exact && contenders->bar->places > 0 &&
	     ++contenders->unrefined > (size_t) contenders->bar->places * UNREFINED_PER_PLACE))
	{
		contenders_refine(contenders, &contender);
		contenders->postings.count = contender.first_posting;
		estimate = contender.rank;
	}
	if (contender.rank > contenders->bar->height)
		*vector_add(&contenders->rows) = contender;
	bar_note(contenders->bar, estimate);
}

/* Returns the places of the rows with the highest bounds, best first. There are enough rows. */
static void
find_favourites(const Span *span, const uint32 *rows, size_t count, size_t places[FAVOURITES])
{
	float bounds[FAVOURITES];

	for (int i = 0; i < FAVOURITES; i++)
		bounds[i] = -1;
	for (size_t place = 0; place < count; place++)
	{
		float bound = span_last_hit(span, rows[place])->bound;
		int at = FAVOURITES - 1;

		if (bound <= bounds[at])
			continue;
		for (; at > 0 && bounds[at - 1] < bound; at--)
		{
			bounds[at] = bounds[at - 1];
			places[at] = places[at - 1];
		}
		bounds[at] = bound;
		places[at] = place;
	}
}

static inline void
consider_if_promising(Contenders *contenders, const Span *span, uint32 within)
{
	if (span_last_hit(span, within)->bound > bar_threshold(contenders->bar))
		consider_row(contenders, span, within);
}

void
contenders_consider(Contenders *contenders, const Span *span, uint32 *rows, size_t count)
{
	if (count > FAVOURITES && contenders->bar->places > 0)
	{
		size_t places[FAVOURITES] = {0};

		find_favourites(span, rows, count, places);
		for (int i = 0; i < FAVOURITES && rows[places[i]] != NO_ROW; i++)
		{
			consider_if_promising(contenders, span, rows[places[i]]);
			rows[places[i]] = NO_ROW;
		}
	}
	for (size_t i = 0; i < count; i++)
		if (rows[i] != NO_ROW)
			consider_if_promising(contenders, span, rows[i]);
}
