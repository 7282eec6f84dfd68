/*
 * accumulator.c
 *	  Adds postings to the bounds of a range's rows. Most of a ranked search's time is spent here.
 */
#include "postgres.h"

#include "index/sieve/relevance/accumulator.h"

/* Up to this many in a block are each looked for. */
#define FEW_CANDIDATES 16

static AccumulatorRoom room;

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
accumulator_init(Accumulator *accumulator, const RelevancePlan *plan, SearchLists *lists)
{
	accumulator->plan = plan;
	accumulator->lists = lists;
	accumulator->segment = lists->vocabulary->segment;
	accumulator->room = &room;
	accumulator->title_group = 0;
	accumulator->postings_have_sizes =
		postings_have_sizes(accumulator->segment) && !lists->lacks_positions;
	accumulator->notes_sizes = accumulator->postings_have_sizes && !plan->only_excludes;
	candidates_init(&accumulator->candidates);
	vector_init(&accumulator->hits);
	accumulator->hits.items[0] = (Hit){0};
}

void
accumulator_start(Accumulator *accumulator, uint32 from, uint32 to, bool reads_sizes,
                  float threshold)
{
	if (room.highest_head > PG_INT32_MAX)
	{
		memset(room.heads, 0, sizeof(room.heads));
		room.highest_head = 0;
	}
	accumulator->from = from;
	accumulator->to = to;
	accumulator->floor = room.highest_head;
	accumulator->has_sizes = reads_sizes;
	accumulator->threshold = threshold;
	accumulator->hits.count = 1;
	accumulator->lists->sources.count = accumulator->lists->short_sources;
	accumulator->candidates.rows.count = 0;
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		Stream *sizes = &accumulator->segment->streams[SIEVE_SIZES + field];

		room.sizes[field][0] = 1;
		if (reads_sizes && sizes->length > 0)
			stream_read(sizes, from, to - from, room.sizes[field]);
	}
}

/* The heads are reserved first, so that an error cannot leave one above a later floor. */
static inline Adder
begin_adding(Accumulator *accumulator, size_t postings, bool finds)
{
	Uint32Vector *candidates = &accumulator->candidates.rows;

	if (accumulator->hits.count + postings > PG_INT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("search matches too many words"));
	vector_reserve(&accumulator->hits, accumulator->hits.count + postings);
	vector_reserve(candidates, candidates->count + (finds ? postings : 0));
	room.highest_head =
		Max(room.highest_head, accumulator->floor + (uint32) (accumulator->hits.count + postings));
	return (Adder){accumulator->hits.items,
	               candidates->items + candidates->count,
	               (uint32) accumulator->hits.count,
	               accumulator->floor,
	               accumulator->has_sizes ? PG_UINT32_MAX : 0,
	               accumulator->postings_have_sizes,
	               accumulator->threshold,
	               accumulator->plan->factors[FIELD_CONTENT]};
}

static inline void
end_adding(Accumulator *accumulator, const Adder *adder)
{
	accumulator->hits.count = adder->count;
	accumulator->candidates.rows.count = adder->candidate - accumulator->candidates.rows.items;
}

static pg_noinline float
score_in_fields(const Accumulator *accumulator, const TermWeight *scoring, uint32 within,
                PackedCounts packed, uint8 size, float most)
{
	const Relevance *relevance = accumulator->plan->relevance;
	uint32 counts[FIELD_COUNT];
	float frequency;
	float score;

	spread_counts(packed % SPREAD_LIMIT, packed_count(packed), counts);
	frequency = (float) counts[FIELD_CONTENT] * accumulator->plan->factors[FIELD_CONTENT][size];
	for (int field = 0; field < FIELD_CONTENT; field++)
		if (counts[field] > 0)
			frequency +=
				(float) counts[field] *
				accumulator->plan->factors[field][accumulator_row_size(accumulator, within, field)];
	frequency *= scoring->share;
	score = saturate(Min(frequency, most));
	if (counts[FIELD_TITLE] == 0)
		return scoring->weight * score;
	return scoring->weight_in_title * score +
	       (scoring->is_typed && scoring->group == accumulator->title_group &&
	                accumulator_row_size(accumulator, within, FIELD_TITLE) ==
	                    size_of_length(relevance->typed_words)
	            ? relevance->title_bonus
	            : 0);
}

/* At most the size of the row's content. A posting's own is noted for the collector. */
static pg_attribute_always_inline uint8
content_size(const Adder *adder, uint32 within, const uint32 *stored)
{
	if (!adder->postings_have_sizes)
		return room.sizes[FIELD_CONTENT][within & adder->size_mask];
	return room.sizes[FIELD_CONTENT][within] = (uint8) *stored;
}

static pg_attribute_always_inline float
score_in_content(const Adder *adder, const TermWeight *scoring, uint32 count, uint8 size,
                 float most)
{
	float frequency = (float) count * scoring->share * adder->factors[size];

	return scoring->weight * saturate(Min(frequency, most));
}

static pg_attribute_always_inline float
score_packed(const Accumulator *accumulator, const Adder *adder, const TermWeight *scoring,
             uint32 within, PackedCounts packed, uint8 size, float most)
{
	return packed % SPREAD_LIMIT == 0
	           ? score_in_content(adder, scoring, packed_count(packed), size, most)
	           : score_in_fields(accumulator, scoring, within, packed, size, most);
}

static pg_attribute_always_inline float
add_hit(Adder *adder, uint32 within, uint32 posting, PackedCounts packed, float score,
        const TermWeight *scoring, bool finds)
{
	uint32 previous = Max(room.heads[within], adder->floor) - adder->floor;
	float before = adder->hits[previous].bound;
	float bound = before + score + scoring->nearness * Min(before, score * scoring->own_part);

	room.heads[within] = adder->floor + adder->count;
	adder->hits[adder->count++] = (Hit){previous, bound, posting, packed};
	if (finds)
	{
		*adder->candidate = within;
		adder->candidate += bound > adder->threshold;
	}
	return bound;
}

float
accumulator_add_short_postings(Accumulator *accumulator, const uint64 *wanted)
{
	const ShortPosting *first = short_postings_from(accumulator->lists, accumulator->from);
	const ShortPosting *end = short_postings_from(accumulator->lists, accumulator->to);
	const Source *sources = accumulator->lists->sources.items;
	Adder adder = begin_adding(accumulator, end - first, true);
	float best = 0;

	for (const ShortPosting *next = first; next < end; next++)
	{
		const TermWeight *scoring =
			source_weight(accumulator, &sources[next->posting >> INDEX_BITS]);
		uint32 within = next->row - accumulator->from;
		uint32 size = next->size;
		float bound;

		if (wanted != NULL && !bitmap_has(wanted, within))
			continue;
		bound = add_hit(&adder, within, next->posting, next->packed,
		                score_packed(accumulator, &adder, scoring, within, next->packed,
		                             content_size(&adder, within, &size), INFINITY),
		                scoring, true);
		best = Max(best, bound);
	}
	end_adding(accumulator, &adder);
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
select_by_bits(const Accumulator *accumulator, const PostingBlock *block, const uint64 *bits,
               Selection *selection)
{
	uint32 from = accumulator->from;
	size_t count = 0;

#pragma GCC unroll 4
	for (int i = block_search(block, from), end = block_search(block, accumulator->to); i < end;
	     i++)
	{
		uint32 within = block->rows[i] - from;

		selection->indexes[count] = (uint8) i;
		count += bitmap_has(bits, within);
	}
	selection->first = 0;
	selection->end = (int) count;
}

static inline void
select_by_rows(const Accumulator *accumulator, const PostingBlock *block, const uint32 *rows,
               size_t count, Selection *selection)
{
	selection->first = selection->end = 0;
	for (size_t i = 0; i < count; i++)
	{
		int index = block_search(block, accumulator->from + rows[i]);

		selection->indexes[selection->end] = (uint8) index;
		selection->end += index < block->size && block->rows[index] == accumulator->from + rows[i];
	}
}

/* Those that can make their row competitive by themselves, or whose row has a hit already. */
static inline void
select_promising(const Accumulator *accumulator, const LongList *list, const uint64 *wanted,
                 float least_frequency, Selection *selection)
{
	PostingBlock *block = &list->word->block;
	const float *factors = accumulator->plan->factors[FIELD_CONTENT];
	float least = least_frequency / list_weight(accumulator->plan, list)->share;
	bool has_sizes = accumulator->postings_have_sizes;
	uint32 size_mask = accumulator->has_sizes ? PG_UINT32_MAX : 0;
	uint32 from = accumulator->from;
	uint32 floor = accumulator->floor;
	int count = 0;

	block_require(block, BLOCK_HAS_COUNTS);
	for (int i = block_search(block, from), end = block_search(block, accumulator->to); i < end;
	     i++)
	{
		uint32 within = block->rows[i] - from;
		uint8 size =
			has_sizes ? (uint8) block->sizes[i] : room.sizes[FIELD_CONTENT][within & size_mask];
		bool is_promising = ((float) block->counts[i] * factors[size] > least) |
		                    (block->spreads[i] != 0) | (room.heads[within] > floor);

		selection->indexes[count] = (uint8) i;
		count += is_promising;
	}
	selection->first = selection->end = 0;
	for (int next = 0; next < count; next++)
	{
		uint8 i = selection->indexes[next];

		selection->indexes[selection->end] = i;
		selection->end += wanted == NULL || bitmap_has(wanted, block->rows[i] - from);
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
add_postings(Accumulator *accumulator, const LongList *list, const Selection *selection,
             float frequency, Adding adding, bool is_plain)
{
	PostingBlock *block = &list->word->block;
	TermWeight scoring = *list_weight(accumulator->plan, list);
	unsigned fields = accumulator->plan->plan->roles[list->term].fields;
	uint32 first = search_lists_add_source(accumulator->lists, block, list);
	bool finds = adding != ADDING_TO_CANDIDATES;
	Adder adder = begin_adding(accumulator, selection->end - selection->first, finds);
	uint32 from = accumulator->from;

	if (is_plain)
		block_require(block, BLOCK_HAS_COUNTS);
	for (int next = selection->first, end = selection->end; next < end; next++)
	{
		/* NOLINTNEXTLINE(*.uninitialized.Assign): it cannot follow a count kept with no branch */
		int i = adding == ADDING_RANGE ? next : selection->indexes[next];
		uint32 within = block->rows[i] - from;
		PackedCounts packed =
			is_plain ? make_packed(0, block->counts[i]) : posting_packed(block, i, fields, list);

		uint8 size;

		if (!is_plain && packed == 0)
			continue;
		size = content_size(&adder, within, &block->sizes[i]);
		add_hit(&adder, within, first + i, packed,
		        is_plain
		            ? score_in_content(&adder, &scoring, block->counts[i], size, frequency)
		            : score_packed(accumulator, &adder, &scoring, within, packed, size, frequency),
		        &scoring, finds);
	}
	end_adding(accumulator, &adder);
}

static inline bool
block_has_only_content(const WordCursor *word)
{
	return !segment_has_spreads(word->segment) || bounds_have_only_content(word->decoded->bounds);
}

static pg_attribute_always_inline void
add_selection(Accumulator *accumulator, const LongList *list, const Selection *selection,
              float frequency, Adding adding)
{
	if (selection->first == selection->end)
		return;
	if (list_weight(accumulator->plan, list)->is_rough || !block_has_only_content(list->word))
		add_postings(accumulator, list, selection, frequency, adding, false);
	else
		add_postings(accumulator, list, selection, frequency, adding, true);
}

void
accumulator_add_block(Accumulator *accumulator, const LongList *list, const Skip *skip,
                      float frequency, const uint64 *wanted, float least_frequency)
{
	const PostingBlock *block = &list->word->block;
	Selection selection;

	word_cursor_decode(list->word, skip);
	if (wanted != NULL || least_frequency > 0)
	{
		if (least_frequency > 0)
			select_promising(accumulator, list, wanted, least_frequency, &selection);
		else
			select_by_bits(accumulator, block, wanted, &selection);
		add_selection(accumulator, list, &selection, frequency, ADDING_LIST);
		return;
	}
	selection.first = block_search(block, accumulator->from);
	selection.end = block_search(block, accumulator->to);
	add_selection(accumulator, list, &selection, frequency, ADDING_RANGE);
}

void
accumulator_follow_block(Accumulator *accumulator, const LongList *list, const Skip *skip,
                         float frequency)
{
	const PostingBlock *block = &list->word->block;
	uint32 from = accumulator->from;
	uint32 floor = accumulator->floor;
	Selection selection;
	int count = 0;

	word_cursor_decode(list->word, skip);
#pragma GCC unroll 4
	for (int i = block_search(block, from), end = block_search(block, accumulator->to); i < end;
	     i++)
	{
		selection.indexes[count] = (uint8) i;
		count += room.heads[block->rows[i] - from] > floor;
	}
	selection.first = 0;
	selection.end = count;
	add_selection(accumulator, list, &selection, frequency, ADDING_LIST);
}

void
accumulator_complete_block(Accumulator *accumulator, const LongList *list, const Skip *skip,
                           float frequency, const uint32 *rows, size_t count)
{
	Selection selection;

	word_cursor_decode(list->word, skip);
	if (count <= FEW_CANDIDATES)
		select_by_rows(accumulator, &list->word->block, rows, count, &selection);
	else
		select_by_bits(accumulator, &list->word->block, accumulator->candidates.bits, &selection);
	add_selection(accumulator, list, &selection, frequency, ADDING_TO_CANDIDATES);
}
