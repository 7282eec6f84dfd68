/*
 * span.c
 *	  The inner loops of a search by relevance.
 */
#include "postgres.h"

#include "index/sieve/span.h"

/* Up to this many in a block are each looked for. */
#define FEW_CANDIDATES 16

static SpanRoom room;

/* What the inner loops need, where the compiler can keep it in registers. */
typedef struct Adder
{
	Hit *hits;
	uint32 *candidate; /* where the next one goes */
	uint32 count;
	uint32 floor;
	uint32 size_mask; /* 0 if the sizes have not been read */
	bool postings_have_sizes;
	float threshold;
	const float *factors;
} Adder;

void
span_init(Span *span, const RelevancePlan *plan, SearchLists *lists)
{
	span->plan = plan;
	span->lists = lists;
	span->segment = lists->vocabulary->segment;
	span->room = &room;
	span->title_group = 0;
	candidates_init(&span->candidates);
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
	span->candidates.rows.count = 0;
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
begin_adding(Span *span, size_t postings, bool finds)
{
	Uint32Vector *candidates = &span->candidates.rows;

	if (span->hits.count + postings > PG_INT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("search matches too many words"));
	vector_reserve(&span->hits, span->hits.count + postings);
	vector_reserve(candidates, candidates->count + (finds ? postings : 0));
	room.highest_head =
		Max(room.highest_head, span->floor + (uint32) (span->hits.count + postings));
	return (Adder){
		span->hits.items, candidates->items + candidates->count, (uint32) span->hits.count,
		span->floor,      span->has_sizes ? PG_UINT32_MAX : 0,   postings_have_sizes(span->segment),
		span->threshold,  span->plan->factors[FIELD_CONTENT]};
}

static inline void
end_adding(Span *span, const Adder *adder)
{
	span->hits.count = adder->count;
	span->candidates.rows.count = adder->candidate - span->candidates.rows.items;
}

static pg_noinline float
score_in_fields(const Span *span, const Worth *worth, uint32 within, Tally tally, uint8 size,
                float most)
{
	const Relevance *relevance = span->plan->relevance;
	uint32 counts[FIELD_COUNT];
	float frequency;
	float score;

	spread_counts(tally % SPREAD_LIMIT, tally_count(tally), counts);
	frequency = (float) counts[FIELD_CONTENT] * span->plan->factors[FIELD_CONTENT][size];
	for (int field = 0; field < FIELD_CONTENT; field++)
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

/* At most the size of the row's content. */
static pg_attribute_always_inline uint8
content_size(const Adder *adder, uint32 within, const uint32 *stored)
{
	return adder->postings_have_sizes ? (uint8) *stored
	                                  : room.sizes[FIELD_CONTENT][within & adder->size_mask];
}

static pg_attribute_always_inline float
score_in_content(const Adder *adder, const Worth *worth, uint32 count, uint8 size, float most)
{
	float frequency = (float) count * worth->share * adder->factors[size];

	return worth->weight * saturate(Min(frequency, most));
}

static pg_attribute_always_inline float
score_tally(const Span *span, const Adder *adder, const Worth *worth, uint32 within, Tally tally,
            uint8 size, float most)
{
	return tally % SPREAD_LIMIT == 0
	           ? score_in_content(adder, worth, tally_count(tally), size, most)
	           : score_in_fields(span, worth, within, tally, size, most);
}

static pg_attribute_always_inline float
add_hit(Adder *adder, uint32 within, uint32 posting, Tally tally, float score, float nearness,
        bool finds)
{
	uint32 previous = Max(room.heads[within], adder->floor) - adder->floor;
	float before = adder->hits[previous].bound;
	float bound = before + score + nearness * Min(before, score);

	room.heads[within] = adder->floor + adder->count;
	adder->hits[adder->count++] = (Hit){previous, bound, posting, tally};
	if (finds)
	{
		*adder->candidate = within;
		adder->candidate += bound > adder->threshold;
	}
	return bound;
}

float
span_add_short_postings(Span *span, const uint64 *wanted)
{
	const ShortPosting *first = short_postings_from(span->lists, span->from);
	const ShortPosting *end = short_postings_from(span->lists, span->to);
	const Source *sources = span->lists->sources.items;
	Adder adder = begin_adding(span, end - first, true);
	float best = 0;

	for (const ShortPosting *next = first; next < end; next++)
	{
		const Worth *worth = source_worth(span, &sources[next->posting >> INDEX_BITS]);
		uint32 within = next->row - span->from;
		uint32 size = next->size;
		float bound;

		if (wanted != NULL && !bitmap_has(wanted, within))
			continue;
		bound = add_hit(&adder, within, next->posting, next->tally,
		                score_tally(span, &adder, worth, within, next->tally,
		                            content_size(&adder, within, &size), INFINITY),
		                worth->nearness, true);
		best = Max(best, bound);
	}
	end_adding(span, &adder);
	return best;
}

/* Of a block's postings that are to be added: a range of them, or else a list. */
typedef struct Selection
{
	int first;
	int end;
	uint8 indexes[POSTINGS_PER_BLOCK + 1];
} Selection;

static inline void
select_by_bits(const Span *span, const PostingBlock *block, const uint64 *bits,
               Selection *selection)
{
	int end = block_search(block, span->to);
	int count = 0;

	for (int i = block_search(block, span->from); i < end; i++)
	{
		selection->indexes[count] = (uint8) i;
		count += bitmap_has(bits, block->rows[i] - span->from);
	}
	selection->first = 0;
	selection->end = count;
}

static inline void
select_by_rows(const Span *span, const PostingBlock *block, const uint32 *rows, size_t count,
               Selection *selection)
{
	selection->first = selection->end = 0;
	for (size_t i = 0; i < count; i++)
	{
		int index = block_search(block, span->from + rows[i]);

		selection->indexes[selection->end] = (uint8) index;
		selection->end += index < block->size && block->rows[index] == span->from + rows[i];
	}
}

typedef enum Adding
{
	ADDING_RANGE,
	ADDING_LIST,
	ADDING_TO_CANDIDATES /* a list, which makes no new ones */
} Adding;

/* The compiler makes a loop for each value of the last two. Plain postings are all content. */
static pg_attribute_always_inline void
add_postings(Span *span, const LongList *list, const Selection *selection, float frequency,
             Adding adding, bool is_plain)
{
	PostingBlock *block = &list->word->block;
	Worth worth = span->plan->worths[list->term][list->word->tier];
	unsigned fields = span->plan->plan->roles[list->term].fields;
	uint32 first = search_lists_add_source(span->lists, block, list->term, list->word->tier);
	bool finds = adding != ADDING_TO_CANDIDATES;
	Adder adder = begin_adding(span, selection->end - selection->first, finds);
	uint32 from = span->from;

	if (is_plain)
		block_require(block, BLOCK_HAS_COUNTS);
	for (int next = selection->first, end = selection->end; next < end; next++)
	{
		/* NOLINTNEXTLINE(*.uninitialized.Assign): it cannot follow a count kept with no branch */
		int i = adding == ADDING_RANGE ? next : selection->indexes[next];
		uint32 within = block->rows[i] - from;
		Tally tally = is_plain ? make_tally(0, block->counts[i])
		                       : posting_tally(block, i, fields, list->phrase);

		uint8 size;

		if (!is_plain && tally == 0)
			continue;
		size = content_size(&adder, within, &block->sizes[i]);
		add_hit(&adder, within, first + i, tally,
		        is_plain ? score_in_content(&adder, &worth, block->counts[i], size, frequency)
		                 : score_tally(span, &adder, &worth, within, tally, size, frequency),
		        worth.nearness, finds);
	}
	end_adding(span, &adder);
}

static pg_attribute_always_inline void
add_selection(Span *span, const LongList *list, const Selection *selection, float frequency,
              Adding adding)
{
	if (selection->first == selection->end)
		return;
	if (span->plan->worths[list->term][list->word->tier].is_rough ||
	    segment_has_spreads(span->segment))
		add_postings(span, list, selection, frequency, adding, false);
	else
		add_postings(span, list, selection, frequency, adding, true);
}

void
span_add_block(Span *span, const LongList *list, const Skip *skip, float frequency,
               const uint64 *wanted)
{
	const PostingBlock *block = &list->word->block;
	Selection selection;

	word_cursor_decode(list->word, skip);
	if (wanted != NULL)
	{
		select_by_bits(span, block, wanted, &selection);
		add_selection(span, list, &selection, frequency, ADDING_LIST);
		return;
	}
	selection.first = block_search(block, span->from);
	selection.end = block_search(block, span->to);
	add_selection(span, list, &selection, frequency, ADDING_RANGE);
}

void
span_follow_block(Span *span, const LongList *list, const Skip *skip, float frequency)
{
	const PostingBlock *block = &list->word->block;
	uint32 from = span->from;
	uint32 floor = span->floor;
	Selection selection;
	int count = 0;

	word_cursor_decode(list->word, skip);
#pragma GCC unroll 4
	for (int i = block_search(block, from), end = block_search(block, span->to); i < end; i++)
	{
		selection.indexes[count] = (uint8) i;
		count += room.heads[block->rows[i] - from] > floor;
	}
	selection.first = 0;
	selection.end = count;
	add_selection(span, list, &selection, frequency, ADDING_LIST);
}

void
span_complete_block(Span *span, const LongList *list, const Skip *skip, float frequency,
                    const uint32 *rows, size_t count)
{
	Selection selection;

	word_cursor_decode(list->word, skip);
	if (count <= FEW_CANDIDATES)
		select_by_rows(span, &list->word->block, rows, count, &selection);
	else
		select_by_bits(span, &list->word->block, span->candidates.bits, &selection);
	add_selection(span, list, &selection, frequency, ADDING_TO_CANDIDATES);
}
