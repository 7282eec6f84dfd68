/*
 * span.c
 *	  The inner loops of a search by relevance.
 */
#include "postgres.h"

#include "index/sieve/span.h"

static SpanRoom room;

/* What the inner loops need, where the compiler can keep it in registers. */
typedef struct Adder
{
	Hit *hits;
	uint32 count;
	uint32 floor;
	uint32 size_mask; /* 0 if the sizes have not been read */
	float threshold;
	const float *factors;
} Adder;

void
span_init(Span *span, const RelevancePlan *plan, SearchLists *lists)
{
	*span =
		(Span){.plan = plan, .lists = lists, .segment = lists->vocabulary->segment, .room = &room};
	vector_init(&span->hits);
	span->hits.items[0] = (Hit){0};
}

void
span_start(Span *span, uint32 from, uint32 to, bool reads_sizes, float threshold)
{
	if (room.highest_head > PG_INT32_MAX)
	{
		memset(room.heads, 0, sizeof(room.heads));
		room.highest_head = 0;
	}
	span->from = from;
	span->to = to;
	span->floor = room.highest_head;
	span->has_sizes = reads_sizes;
	span->threshold = threshold;
	span->hits.count = 1;
	span->lists->sources.count = span->lists->short_sources;
	memset(room.candidates, 0, bitmap_bytes(to - from));
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		Stream *sizes = &span->segment->streams[SIEVE_SIZES + field];

		room.sizes[field][0] = 1;
		if (reads_sizes && sizes->length > 0)
			stream_read(sizes, from, to - from, room.sizes[field]);
	}
}

/* The heads are reserved first, so that an error cannot leave one above a later floor. */
static inline Adder
begin_adding(Span *span, size_t postings)
{
	if (span->hits.count + postings > PG_INT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("search matches too many words"));
	vector_reserve(&span->hits, span->hits.count + postings);
	room.highest_head =
		Max(room.highest_head, span->floor + (uint32) (span->hits.count + postings));
	return (Adder){span->hits.items, (uint32) span->hits.count,
	               span->floor,      span->has_sizes ? PG_UINT32_MAX : 0,
	               span->threshold,  span->plan->factors[FIELD_CONTENT]};
}

static pg_noinline float
score_in_fields(const Span *span, const Worth *worth, uint32 within, Tally tally, float most)
{
	const Relevance *relevance = span->plan->relevance;
	uint32 counts[FIELD_COUNT];
	float frequency = 0;
	float score;

	spread_counts(tally % SPREAD_LIMIT, tally_count(tally), counts);
	for (int field = 0; field < FIELD_COUNT; field++)
		frequency += (float) counts[field] *
		             span->plan->factors[field][room.sizes[field][span->has_sizes ? within : 0]];
	frequency *= worth->share;
	score = saturate(Min(frequency, most));
	if (counts[FIELD_TITLE] == 0)
		return worth->weight * score;
	return worth->weight_in_title * score + (worth->is_typed && worth->group == span->title_group &&
	                                                 span_row_size(span, within, FIELD_TITLE) ==
	                                                     size_of_length(relevance->typed_words)
	                                             ? relevance->title_bonus
	                                             : 0);
}

static pg_attribute_always_inline float
score_in_content(const Adder *adder, const Worth *worth, uint32 within, uint32 count, float most)
{
	float frequency = (float) count * worth->share *
	                  adder->factors[room.sizes[FIELD_CONTENT][within & adder->size_mask]];

	return worth->weight * saturate(Min(frequency, most));
}

static pg_attribute_always_inline float
score_tally(const Span *span, const Adder *adder, const Worth *worth, uint32 within, Tally tally,
            float most)
{
	return tally % SPREAD_LIMIT == 0
	           ? score_in_content(adder, worth, within, tally_count(tally), most)
	           : score_in_fields(span, worth, within, tally, most);
}

static pg_attribute_always_inline float
add_hit(Adder *adder, uint32 within, uint32 posting, Tally tally, float score, float nearness)
{
	uint32 previous = Max(room.heads[within], adder->floor) - adder->floor;
	float before = adder->hits[previous].bound;
	float bound = before + score + nearness * Min(before, score);

	room.heads[within] = adder->floor + adder->count;
	adder->hits[adder->count++] = (Hit){previous, bound, posting, tally};
	room.candidates[within / 64] |= (uint64) (bound > adder->threshold) << within % 64;
	return bound;
}

float
span_add_short_postings(Span *span, const uint64 *among)
{
	const SearchLists *lists = span->lists;
	const ShortPosting *first =
		lists->short_postings + lists->bucket_starts[span->from >> lists->bucket_bits];
	const ShortPosting *end =
		lists->short_postings + lists->bucket_starts[((span->to - 1) >> lists->bucket_bits) + 1];
	Adder adder = begin_adding(span, end - first);
	float best = 0;

	for (const ShortPosting *next = first; next < end; next++)
	{
		const Worth *worth = source_worth(span, &lists->sources.items[next->posting >> INDEX_BITS]);
		uint32 within = next->row - span->from;
		float bound;

		if (among != NULL && !bitmap_has(among, within))
			continue;
		bound = add_hit(&adder, within, next->posting, next->tally,
		                score_tally(span, &adder, worth, within, next->tally, INFINITY),
		                worth->nearness);
		best = Max(best, bound);
	}
	span->hits.count = adder.count;
	return best;
}

/* Of a block's postings that are to be added: a range of them, or else a list. */
typedef struct Selection
{
	int first;
	int end;
	uint8 indexes[POSTINGS_PER_BLOCK];
} Selection;

static inline void
select_postings(const Span *span, const PostingBlock *block, const uint64 *among,
                Selection *selection)
{
	int first = 0;
	int end = block->size;
	int count = 0;

	while (first < end && block->rows[first] < span->from)
		first++;
	while (first < end && block->rows[end - 1] >= span->to)
		end--;
	for (int i = first; among != NULL && i < end; i++)
	{
		selection->indexes[count] = (uint8) i;
		count += bitmap_has(among, block->rows[i] - span->from);
	}
	selection->first = among != NULL ? 0 : first;
	selection->end = among != NULL ? count : end;
}

/* The compiler makes a loop for each value of the last two. Plain postings are all content. */
static pg_attribute_always_inline void
add_selection(Span *span, const LongList *list, const Selection *selection, float frequency,
              bool is_listed, bool is_plain)
{
	PostingBlock *block = &list->word->block;
	Worth worth = span->plan->worths[list->term][list->word->tier];
	unsigned fields = span->plan->plan->roles[list->term].fields;
	uint32 first = search_lists_add_source(span->lists, block, list->term, list->word->tier);
	Adder adder = begin_adding(span, selection->end - selection->first);
	uint32 from = span->from;

	if (is_plain)
		block_require(block, BLOCK_HAS_COUNTS);
	for (int next = selection->first, end = selection->end; next < end; next++)
	{
		int i = is_listed ? selection->indexes[next] : next;
		uint32 within = block->rows[i] - from;
		Tally tally = is_plain ? make_tally(0, block->counts[i])
		                       : posting_tally(block, i, fields, list->phrase);

		if (is_plain || tally != 0)
			add_hit(&adder, within, first + i, tally,
			        is_plain ? score_in_content(&adder, &worth, within, block->counts[i], frequency)
			                 : score_tally(span, &adder, &worth, within, tally, frequency),
			        worth.nearness);
	}
	span->hits.count = adder.count;
}

void
span_add_block(Span *span, const LongList *list, const Skip *skip, float frequency,
               const uint64 *among)
{
	Selection selection;

	word_cursor_decode(list->word, skip);
	select_postings(span, &list->word->block, among, &selection);
	if (selection.first == selection.end)
		return;
	if (span->plan->worths[list->term][list->word->tier].is_rough ||
	    segment_has_spreads(span->segment))
		add_selection(span, list, &selection, frequency, among != NULL, false);
	else if (among != NULL)
		add_selection(span, list, &selection, frequency, true, true);
	else
		add_selection(span, list, &selection, frequency, false, true);
}
