/*
 * collector.c
 *	  Keeps the rows that beat the threshold, scored by the rank's own arithmetic but for nearness.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/relevance/collector.h"

/* This many of a range's most promising rows go first, to raise the threshold for the rest. */
#define BEST_FIRST 16

/*
 * The threshold knows nothing of nearness. With more competitive rows than this for each place, it
 * has to.
 */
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
	uint32 paired; /* those of them that can gain by nearness */
	bool is_found;
	bool is_rough;
	bool is_unchecked;
} Evaluation;

void
threshold_init(Threshold *threshold, int places)
{
	*threshold = (Threshold){.places = places, .scores = palloc0(places * sizeof(float))};
}

/* The heap starts full of zeros. */
static void
threshold_note(Threshold *threshold, float score)
{
	int at = 0;

	if (threshold->places == 0 || score <= threshold->score)
		return;
	for (int child = 1; child < threshold->places; at = child, child = 2 * at + 1)
	{
		child += child + 1 < threshold->places &&
		         threshold->scores[child + 1] < threshold->scores[child];
		if (threshold->scores[child] >= score)
			break;
		threshold->scores[at] = threshold->scores[child];
	}
	threshold->scores[at] = score;
	threshold->score = threshold->scores[0];
}

void
collector_init(Collector *collector, SearchLists *lists)
{
	uint32 groups = query_search(lists->plan->program->query)->relevance.group_count;

	*collector = (Collector){.row = lists->lacks_positions ? NULL : search_row_create(lists),
	                         .counts = palloc0(groups * sizeof(GroupCounts)),
	                         .scores = palloc0(groups * sizeof(GroupScore)),
	                         .present = palloc(groups * sizeof(uint16))};
	vector_init(&collector->rows);
	vector_init(&collector->postings);
}

static PackedCounts
check_phrase(const Accumulator *accumulator, const Hit *hit, uint32 within)
{
	PhraseCursor *phrase = accumulator->lists->phrases[hit_source(accumulator, hit)->term];

	return packed_narrow(hit->packed % SPREAD_LIMIT, packed_count(hit->packed), ALL_FIELDS,
	                     phrase_cursor_count_all(phrase, accumulator->from + within));
}

static inline void
count_for_group(Collector *collector, const RelevancePlan *plan, const TermWeight *scoring,
                const uint32 counts[FIELD_COUNT], Evaluation *evaluation)
{
	GroupCounts *group = &collector->counts[scoring->group];

	if (!group->is_present)
	{
		*group = (GroupCounts){.is_present = true};
		collector->present[evaluation->groups++] = scoring->group;
		evaluation->is_found |=
			relevance_groups(plan->relevance)[scoring->group].role != GROUP_RANKS;
		evaluation->paired += scoring->nearness > 0;
	}
#pragma GCC unroll 3
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		uint64 shares = (uint64) counts[field] * (uint32) scoring->share;

		group->all.fields[field] += shares;
		group->typed.fields[field] += scoring->is_typed ? shares : 0;
	}
}

static inline Evaluation
count_hits(Collector *collector, const Accumulator *accumulator, uint32 within, bool checks_phrases)
{
	const RelevancePlan *plan = accumulator->plan;
	Evaluation evaluation = {.is_found = plan->only_excludes};

	foreach_hit (hit, accumulator, within)
	{
		const Source *source = hit_source(accumulator, hit);
		const TermWeight *scoring = source_weight(accumulator, source);
		PackedCounts packed = hit->packed;
		uint32 counts[FIELD_COUNT];

		evaluation.is_unchecked |= scoring->is_unchecked;
		if (checks_phrases && scoring->is_unchecked &&
		    (packed = check_phrase(accumulator, hit, within)) == 0)
			continue;
		spread_counts(packed % SPREAD_LIMIT, packed_count(packed), counts);
		count_for_group(collector, plan, scoring->own != NULL ? scoring->own : scoring, counts,
		                &evaluation);
		if (scoring->own != NULL)
			count_for_group(collector, plan,
			                &plan->weights[plan->partners[source->term]][scoring->echo_tier],
			                counts, &evaluation);
		evaluation.is_rough |= scoring->is_rough || !packed_is_exact(hit->packed);
	}
	return evaluation;
}

/* Returns the bound, and sets the score without nearness unless the bound misses the threshold. */
static inline float
bound_row(Collector *collector, const Accumulator *accumulator, uint32 within,
          Evaluation evaluation, float *estimate)
{
	const uint16 *end = collector->present + evaluation.groups;
	uint8 title_size = accumulator_row_size(accumulator, within, FIELD_TITLE);
	float factors[FIELD_COUNT];
	float bound;

#pragma GCC unroll 3
	for (int field = 0; field < FIELD_COUNT; field++)
		factors[field] =
			accumulator->plan->factors[field][accumulator_row_size(accumulator, within, field)];
	for (const uint16 *group = collector->present; group < end; group++)
	{
		GroupScore *score = &collector->scores[*group];

		*score =
			score_group(&collector->counts[*group].all, &collector->counts[*group].typed, factors);
		score->adjacent = score->close = 1;
		collector->counts[*group].is_present = false;
	}
	*estimate = bound =
		relevance_total(accumulator->plan->relevance, collector->scores, title_size);
	if (bound > collector->threshold->score && evaluation.paired > 1)
	{
		for (const uint16 *group = collector->present; group < end; group++)
			collector->scores[*group].adjacent = collector->scores[*group].close = 0;
		*estimate = relevance_total(accumulator->plan->relevance, collector->scores, title_size);
	}
	for (const uint16 *group = collector->present; group < end; group++)
		collector->scores[*group] = (GroupScore){0};
	return bound;
}

void
collector_refine(Collector *collector, ScoredRow *scored)
{
	scored->rank =
		collector->row == NULL
			? (float) -collector->gauge.distance(collector->gauge.state, scored->row)
			: search_row_rank(collector->row, scored->row,
	                          collector->postings.items + scored->first_posting, scored->postings);
	scored->is_exact = true;
}

static void
keep_postings(Collector *collector, const Accumulator *accumulator, uint32 within,
              ScoredRow *scored)
{
	scored->first_posting = collector->postings.count;
	foreach_hit (hit, accumulator, within)
	{
		RowPosting posting = {*hit_source(accumulator, hit), hit->posting % (1 << INDEX_BITS), 0};

		if (posting.source.tier >= ECHOED)
		{
			RowPosting *echo = vector_add(&collector->postings);

			*echo = posting;
			echo->source.term = (uint16) accumulator->plan->partners[posting.source.term];
			echo->source.tier = source_weight(accumulator, &posting.source)->echo_tier;
			posting.source.tier -= ECHOED;
		}
		*vector_add(&collector->postings) = posting;
	}
	scored->postings = (uint32) (collector->postings.count - scored->first_posting);
}

/* Conditions are tested at once, or rows that fail them would set the threshold too high. */
static void
consider_row(Collector *collector, const Accumulator *accumulator, uint32 within)
{
	Evaluation evaluation = count_hits(collector, accumulator, within, false);
	ScoredRow scored = {.row = accumulator->from + within};
	float estimate;

	CHECK_FOR_INTERRUPTS();
	scored.rank = bound_row(collector, accumulator, within, evaluation, &estimate);
	if (scored.rank > collector->threshold->score && evaluation.is_unchecked)
	{
		evaluation = count_hits(collector, accumulator, within, true);
		scored.rank = bound_row(collector, accumulator, within, evaluation, &estimate);
	}
	if (scored.rank <= collector->threshold->score || !evaluation.is_found ||
	    segment_row_is_dead(accumulator->segment, scored.row) ||
	    !wanted_passes(&collector->wanted, scored.row))
		return;
	scored.is_exact =
		estimate == scored.rank && !evaluation.is_rough && !accumulator->plan->has_conditions;
	if (!scored.is_exact)
		keep_postings(collector, accumulator, within, &scored);
	if (accumulator->plan->has_conditions ||
	    (!scored.is_exact && collector->threshold->places > 0 &&
	     ++collector->unrefined > (size_t) collector->threshold->places * UNREFINED_PER_PLACE))
	{
		collector_refine(collector, &scored);
		collector->postings.count = scored.first_posting;
		estimate = scored.rank;
	}
	if (scored.rank > collector->threshold->score)
		*vector_add(&collector->rows) = scored;
	threshold_note(collector->threshold, estimate);
}

/* Returns the places of the rows with the highest bounds, best first. There are enough rows. */
static void
find_most_promising(const Accumulator *accumulator, const uint32 *rows, size_t count,
                    size_t places[BEST_FIRST])
{
	float bounds[BEST_FIRST];

	for (int i = 0; i < BEST_FIRST; i++)
		bounds[i] = -1;
	for (size_t place = 0; place < count; place++)
	{
		float bound = accumulator_last_hit(accumulator, rows[place])->bound;
		int at = BEST_FIRST - 1;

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
consider_if_promising(Collector *collector, const Accumulator *accumulator, uint32 within)
{
	if (accumulator_last_hit(accumulator, within)->bound > threshold_for_sums(collector->threshold))
		consider_row(collector, accumulator, within);
}

void
collector_consider(Collector *collector, const Accumulator *accumulator, uint32 *rows, size_t count)
{
	if (count > BEST_FIRST && collector->threshold->places > 0)
	{
		size_t places[BEST_FIRST] = {0};

		find_most_promising(accumulator, rows, count, places);
		for (int i = 0; i < BEST_FIRST && rows[places[i]] != NO_ROW; i++)
		{
			consider_if_promising(collector, accumulator, rows[places[i]]);
			rows[places[i]] = NO_ROW;
		}
	}
	for (size_t i = 0; i < count; i++)
		if (rows[i] != NO_ROW)
			consider_if_promising(collector, accumulator, rows[i]);
}
