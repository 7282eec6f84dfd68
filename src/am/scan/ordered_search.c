/*
 * ordered_search.c
 *	  Merges the rows of each source by distance.
 *
 * A source's head is its next row, or only a bound on the distance of all that it has left. Work
 * is done for whichever head is nearest, so a segment with nothing good enough is hardly read.
 */
#include "postgres.h"

#include <math.h>

#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "am/scan/ordered_search.h"
#include "am/scan/table_values.h"
#include "compat.h"
#include "store/log_reader.h"

/* A segment gives the rows that match the order's query, then the others. NULLs go at one end. */
typedef enum Phase
{
	PHASE_UNOPENED,
	PHASE_LEADING_NULLS,
	PHASE_RANKED,
	PHASE_FROM_HEAP, /* only if the format gives up */
	PHASE_UNRANKED,
	PHASE_TRAILING_NULLS,
	PHASE_DONE
} Phase;

typedef struct RowDistance
{
	Match match;
	uint32 row;
} RowDistance;

typedef struct Source
{
	Match head;
	bool has_row;

	Ordered *ordered;
	const Run *run;
	Phase phase;
	Segment *segment;
	void *cursor;
	Wanted wanted;
	Uint32Vector given;
	uint64 *left; /* after the matches, a bit for each wanted row that is yet to be given */
	bool recheck;
	uint32 next_row;

	VECTOR(RowDistance) distances; /* nearest last; for a log, all its rows */
} Source;

struct Ordered
{
	const ScanRequest *request;
	View *view;
	const OrderMethods *methods;
	ScanKeyData order;
	void *prepared;
	Conditions *conditions;
	bool must_match; /* the order's query is a condition too */
	bool nulls_lead;
	binaryheap *sources;
	Segment *in_hand;   /* the only one that may hold pins */
	TableValues *table; /* NULL until needed */
};

/* Positive if the first is nearer. Each is a Match, or starts with one. */
static int
compare_matches(const void *first, const void *second)
{
	const Match *a = first;
	const Match *b = second;

	if (a->distance_is_null || b->distance_is_null)
		return b->distance_is_null - a->distance_is_null;
	return (a->distance < b->distance) - (a->distance > b->distance);
}

static int
compare_sources(Datum first, Datum second, void *unused UNUSED)
{
	const Source *a = (const Source *) DatumGetPointer(first);
	const Source *b = (const Source *) DatumGetPointer(second);
	int order = compare_matches(&a->head, &b->head);

	return order != 0 ? order : a->has_row - b->has_row;
}

static double
distance_of_value(Ordered *ordered, const struct varlena *value)
{
	MemoryContext caller = MemoryContextSwitchTo(ordered->conditions->row_memory);
	double distance = ordered->methods->distance(ordered->prepared, value);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(ordered->conditions->row_memory);
	return distance;
}

static double
distance_in_table(void *state, uint32 row)
{
	Source *source = state;
	Ordered *ordered = source->ordered;
	const struct varlena *value;

	CHECK_FOR_INTERRUPTS();
	if (segment_row_is_dead(source->segment, row) || !wanted_passes(&source->wanted, row))
		return 0;
	if (ordered->table == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(ordered));

		ordered->table = table_values_begin(ordered->request, ordered->view);
		MemoryContextSwitchTo(caller);
	}
	value = table_value(ordered->table, segment_tid(source->segment, row));
	return value != NULL ? distance_of_value(ordered, value) : 0;
}

void
ordered_release_table(Ordered *ordered)
{
	if (ordered->table != NULL)
		table_values_end(ordered->table);
	ordered->table = NULL;
}

static void
release_segment(Ordered *ordered)
{
	if (ordered->in_hand != NULL)
		segment_release(ordered->in_hand);
	ordered->in_hand = NULL;
}

/* With no cursor, the rows are ranked in the table. */
static void
start_ranking(Ordered *ordered, Source *source, const SegmentFilters *filters)
{
	vector_init(&source->given);
	if (ordered->conditions->can_search &&
	    !conditions_prefer_table(ordered->conditions, &ordered->order, source->segment, filters))
		source->cursor = ordered->methods->open(ordered->prepared, source->segment, source->wanted,
		                                        (Gauge){distance_in_table, source});
}

/* With no sources yet. */
static Ordered *
create(View *view, const ScanRequest *request, int sources)
{
	Ordered *ordered = palloc0(sizeof(Ordered));

	ordered->request = request;
	ordered->view = view;
	ordered->order = scan_key_copy(&request->order.distance);
	ordered->methods = format_of(view->index)->order;
	ordered->prepared = ordered->methods->prepare(view->index, &ordered->order);
	ordered->sources = binaryheap_allocate(sources + 1, compare_sources, NULL);
	return ordered;
}

static Source *
add_source(Ordered *ordered, const Run *run)
{
	Source *source = palloc0(sizeof(Source));

	source->ordered = ordered;
	source->run = run;
	source->head.distance = -INFINITY;
	binaryheap_add(ordered->sources, PointerGetDatum(source));
	return source;
}

Ordered *
ordered_begin(View *view, const ScanRequest *request)
{
	const ScanKeyData *order = &request->order.distance;
	const Directory *directory = view->directory;
	Ordered *ordered = create(view, request, (int) directory->runs.count);
	ScanKey others = palloc(request->key_count * sizeof(ScanKeyData));
	int other_count = 0;

	for (const ScanKeyData *key = request->keys; key < request->keys + request->key_count; key++)
		if (key->sk_attno == order->sk_attno && key->sk_strategy == STRATEGY_MATCH &&
		    !(key->sk_flags & (SK_ISNULL | SK_SEARCHARRAY)) &&
		    datum_image_eq(key->sk_argument, order->sk_argument, false, -1))
			ordered->must_match = true;
		else
			others[other_count++] = *key;
	ordered->conditions = conditions_create(view, others, other_count);
	if (ordered->conditions == NULL)
		return ordered;
	ordered->nulls_lead =
		(order->sk_strategy == STRATEGY_DISTANCE_NULLS_FIRST || request->order.nulls_first) &&
		!ordered->must_match && ordered->conditions->pass_nulls;
	for (const Run *run = directory->runs.items;
	     run < directory->runs.items + directory->runs.count; run++)
		if (run->entry.state == RUN_SEGMENT || run->entry.state == RUN_LOG)
			add_source(ordered, run);
	return ordered;
}

Ordered *
ordered_begin_among(const ScanRequest *request, Segment *segment, const uint64 *rows, uint32 count)
{
	Ordered *ordered = create(segment->view, request, 1);
	Source *source = add_source(ordered, segment->run);
	SegmentFilters listed = {.bits = unconstify(uint64 *, rows), .listed_rows = count};

	ordered->must_match = true;
	ordered->conditions = conditions_create(segment->view, NULL, 0);
	ordered->in_hand = source->segment = segment;
	source->wanted.bits = rows;
	source->phase = PHASE_RANKED;
	start_ranking(ordered, source, &listed);
	return ordered;
}

/* The distance is NULL unless it is known. */
static void
add_pending_row(Source *source, PendingRow row, const double *distance)
{
	Ordered *ordered = source->ordered;
	Match match = {.tid = row.tid,
	               .recheck = ordered->conditions->recheck,
	               .pending = true,
	               .distance_is_null = row.value == NULL && !ordered->nulls_lead,
	               .distance = -INFINITY};

	if (!conditions_hold(ordered->conditions, row) || (row.value == NULL && ordered->must_match))
		return;
	if (row.value != NULL)
		match.distance = distance != NULL ? *distance : distance_of_value(ordered, row.value);
	if (match.distance < 0 || !ordered->must_match)
		*vector_add(&source->distances) = (RowDistance){.match = match};
}

static void
read_log(Ordered *ordered, Source *source)
{
	KnownDistances known = {0};
	LogReader reader;

	if (ordered->methods->recall_log != NULL && ordered->conditions->can_search)
		known =
			ordered->methods->recall_log(ordered->prepared, ordered->view, source->run->entry.id);
	vector_init(&source->distances);
	log_reader_init(&reader, ordered->view, source->run);
	for (size_t i = 0; log_reader_advance(&reader); i++)
	{
		bool is_known = i < known.count &&
		                memcmp(&known.items[i].record, &reader.record, sizeof(LogRecord)) == 0;

		if (!is_known || known.items[i].distance < 0 || !ordered->must_match)
			add_pending_row(source, log_reader_row(&reader),
			                is_known ? &known.items[i].distance : NULL);
	}
	log_reader_free(&reader);
	qsort(source->distances.items, source->distances.count, sizeof(RowDistance), compare_matches);
}

static void
advance_log(Ordered *ordered, Source *source)
{
	if (source->phase == PHASE_UNOPENED)
		read_log(ordered, source);
	source->has_row = source->distances.count > 0;
	source->phase = source->has_row ? PHASE_RANKED : PHASE_DONE;
	if (source->has_row)
		source->head = source->distances.items[--source->distances.count].match;
}

static void
open_segment(Ordered *ordered, Source *source)
{
	Segment *segment = source->segment = ordered->in_hand =
		segment_open(ordered->view, source->run);
	Conditions *conditions = ordered->conditions;
	SegmentFilters *filters;

	segment_keep_pages(segment);
	filters = filters_open(conditions->filters, segment);
	source->phase = filters->has_no_rows  ? PHASE_DONE
	                : ordered->nulls_lead ? PHASE_LEADING_NULLS
	                                      : PHASE_RANKED;
	if (source->phase == PHASE_DONE)
		return;
	source->recheck = conditions->recheck;
	source->wanted =
		conditions->pass_nulls
			? (Wanted){filters->bits, filters->test_count > 0 ? filters_test_row : NULL, filters}
			: (Wanted){.bits = conditions_select(conditions, segment, filters, &source->recheck)};
	start_ranking(ordered, source, filters);
}

/* Most scans end among the matches, and never need this. */
static void
list_rows_left(Source *source)
{
	size_t bytes = bitmap_bytes(source->segment->rows);

	if (source->left != NULL)
		return;
	source->left = source->wanted.bits != NULL ? memcpy(palloc(bytes), source->wanted.bits, bytes)
	                                           : memset(palloc(bytes), 0xFF, bytes);
	for (size_t i = 0; i < source->given.count; i++)
		bitmap_clear(source->left, source->given.items[i]);
}

/* Makes a row the head, if it is live, wanted and in the phase that it belongs to. */
static void
offer_row(Source *source, uint32 row)
{
	bool wants_null = source->phase == PHASE_LEADING_NULLS || source->phase == PHASE_TRAILING_NULLS;

	if ((source->left != NULL && !bitmap_has(source->left, row)) ||
	    !wanted_passes(&source->wanted, row) ||
	    segment_row_is_null(source->segment, row) != wants_null ||
	    segment_row_is_dead(source->segment, row))
		return;
	if (source->left != NULL)
		bitmap_clear(source->left, row);
	else
		*vector_add(&source->given) = row;
	source->head.tid = segment_tid(source->segment, row);
	source->head.row = row;
	source->has_row = true;
}

static void
end_matches(Ordered *ordered, Source *source)
{
	source->phase = ordered->must_match ? PHASE_DONE : PHASE_UNRANKED;
	source->head = (Match){.recheck = source->recheck, .distance = 0};
	if (source->phase != PHASE_DONE)
		list_rows_left(source);
}

static void
rank_rest_in_heap(Source *source)
{
	Segment *segment = source->segment;

	vector_init(&source->distances);
	list_rows_left(source);
	for (uint32 row = 0; (row = bitmap_next(source->left, row, segment->rows)) < segment->rows;
	     row++)
	{
		double distance = distance_in_table(source, row);

		if (distance < 0)
			*vector_add(&source->distances) =
				(RowDistance){{.recheck = source->recheck, .distance = distance}, row};
	}
	qsort(source->distances.items, source->distances.count, sizeof(RowDistance), compare_matches);
	source->phase = PHASE_FROM_HEAP;
}

static void
advance_ranked(Ordered *ordered, Source *source)
{
	Step step = {.gives_up = true};

	if (source->cursor != NULL && !ordered->methods->step(source->cursor, &step))
		end_matches(ordered, source);
	else if (step.gives_up)
		rank_rest_in_heap(source);
	else
	{
		source->head = (Match){.recheck = source->recheck, .distance = step.distance};
		if (step.has_row)
			offer_row(source, step.row);
	}
}

static void
advance_from_heap(Ordered *ordered, Source *source)
{
	if (source->distances.count > 0)
	{
		RowDistance nearest = source->distances.items[--source->distances.count];

		source->head = nearest.match;
		offer_row(source, nearest.row);
	}
	else
		end_matches(ordered, source);
}

/* For the phases whose rows all have one distance. */
static void
advance_in_row_order(Source *source)
{
	while (!source->has_row && source->next_row < source->segment->rows)
		offer_row(source, source->next_row++);
	if (source->has_row)
		return;
	source->phase++;
	source->next_row = 0;
	source->head.distance_is_null = source->phase == PHASE_TRAILING_NULLS;
}

static void
advance_segment(Ordered *ordered, Source *source)
{
	if (ordered->in_hand != source->segment)
		release_segment(ordered);
	ordered->in_hand = source->segment;
	source->has_row = false;
	if (source->phase == PHASE_UNOPENED)
		open_segment(ordered, source);
	else if (source->phase == PHASE_RANKED)
		advance_ranked(ordered, source);
	else if (source->phase == PHASE_FROM_HEAP)
		advance_from_heap(ordered, source);
	else
		advance_in_row_order(source);
}

bool
ordered_next(Ordered *ordered, Match *match)
{
	while (!binaryheap_empty(ordered->sources))
	{
		Source *source = (Source *) DatumGetPointer(binaryheap_first(ordered->sources));

		CHECK_FOR_INTERRUPTS();

		/* The head stays as a bound, so the source is not advanced until more is asked for. */
		if (source->has_row)
		{
			if (ordered->in_hand != NULL && ordered->in_hand->kept_slots > 0)
				release_segment(ordered);
			*match = source->head;
			source->has_row = false;
			return true;
		}
		if (source->run->entry.state == RUN_LOG)
			advance_log(ordered, source);
		else
			advance_segment(ordered, source);
		if (source->phase == PHASE_DONE)
			binaryheap_remove_first(ordered->sources);
		else
			binaryheap_replace_first(ordered->sources, PointerGetDatum(source));
	}
	return false;
}

void
ordered_end(Ordered *ordered)
{
	release_segment(ordered);
	ordered_release_table(ordered);
}
