/*
 * relevance_order.c
 *	  Gives a segment's rows for a search, best first.
 *
 * A pass finds the competitive rows for the first few places, with bounds on their ranks. They wait
 * in a queue, and only the one on top is ranked from its positions. Once the top falls below the
 * pass's threshold, a row that was passed over could be next, so another pass is made for more
 * places.
 */
#include "postgres.h"

#include "lib/binaryheap.h"

#include "compat.h"
#include "index/sieve/relevance/max_score.h"
#include "index/sieve/orders.h"
#include "index/sieve/pending/pending_ranks.h"
#include "match/evaluate.h"
#include "search/query_type.h"

#define FIRST_PLACES 12
#define PLACES_GROWTH 8

/* A pass for more places than this takes every row. */
#define MAX_PLACES 100000

typedef struct Prepared
{
	RelevancePlan *plan;
	Threshold first_threshold; /* shared, so that what one segment has found spares the next */
} Prepared;

typedef struct Cursor
{
	Prepared *prepared;
	SearchLists *lists; /* NULL if they did not fit */
	Collector collector;
	size_t earlier; /* of them, from passes before the last */
	uint64 *left;   /* the wanted rows that have not been collected; NULL until needed */
	int places;     /* that the last pass was for; 0 before the first */
	float threshold;
	bool has_told_threshold;
	binaryheap *queue; /* of their numbers */
} Cursor;

static int
compare_scored_rows(Datum first, Datum second, void *state)
{
	const ScoredRow *a = ((Collector *) state)->rows.items + DatumGetUInt32(first);
	const ScoredRow *b = ((Collector *) state)->rows.items + DatumGetUInt32(second);

	return a->rank != b->rank ? (a->rank > b->rank ? 1 : -1) : a->is_exact - b->is_exact;
}

static void *
prepare(ScanKey order)
{
	Prepared *prepared = palloc(sizeof(Prepared));

	prepared->plan = relevance_plan_create(DatumGetQuery(order->sk_argument));
	threshold_init(&prepared->first_threshold, FIRST_PLACES);
	return prepared;
}

static void *
open_cursor(void *prepared, Segment *segment, Wanted wanted, Gauge gauge, RowRange range,
            size_t budget)
{
	Cursor *cursor = palloc0(sizeof(Cursor));
	RelevancePlan *plan = ((Prepared *) prepared)->plan;
	Vocabulary *vocabulary = vocabulary_open(segment);

	cursor->prepared = prepared;
	cursor->threshold = INFINITY;
	cursor->has_told_threshold = true;
	cursor->lists = search_lists_create(plan, vocabulary, range, budget);
	if (cursor->lists == NULL)
		return cursor;
	relevance_plan_prepare(plan, &vocabulary->header.totals);
	collector_init(&cursor->collector, cursor->lists);
	cursor->collector.wanted = wanted;
	cursor->collector.gauge = gauge;
	return cursor;
}

static void
leave_out_collected(Cursor *cursor)
{
	Collector *collector = &cursor->collector;
	size_t bytes = bitmap_bytes(cursor->lists->vocabulary->segment->rows);

	if (cursor->left == NULL)
		collector->wanted.bits = cursor->left =
			collector->wanted.bits != NULL ? memcpy(palloc(bytes), collector->wanted.bits, bytes)
										   : memset(palloc(bytes), 0xFF, bytes);
	for (; cursor->earlier < collector->rows.count; cursor->earlier++)
		bitmap_clear(cursor->left, collector->rows.items[cursor->earlier].row);
}

/* The new competitive rows were passed over before, so none ranks above the old threshold. */
static void
queue_collected(Cursor *cursor)
{
	Collector *collector = &cursor->collector;
	int waiting = cursor->queue != NULL ? cursor->queue->bh_size : 0;
	binaryheap *queue = binaryheap_allocate(
		waiting + (int) (collector->rows.count - cursor->earlier), compare_scored_rows, collector);

	for (int i = 0; i < waiting; i++)
		binaryheap_add_unordered(queue, cursor->queue->bh_nodes[i]);
	for (size_t i = cursor->earlier; i < collector->rows.count; i++)
	{
		collector->rows.items[i].rank = Min(collector->rows.items[i].rank, cursor->threshold);
		binaryheap_add_unordered(queue, UInt32GetDatum((uint32) i));
	}
	binaryheap_build(queue);
	cursor->queue = queue;
}

static void
make_pass(Cursor *cursor)
{
	Threshold *threshold = &cursor->prepared->first_threshold;
	Threshold own;

	segment_keep_pages(cursor->lists->vocabulary->segment);
	if (cursor->places > 0)
	{
		leave_out_collected(cursor);
		threshold = &own;
		threshold_init(threshold, cursor->places * PLACES_GROWTH <= MAX_PLACES
		                              ? cursor->places * PLACES_GROWTH
		                              : 0);
	}
	cursor->places = Max(cursor->places * PLACES_GROWTH, FIRST_PLACES);
	cursor->collector.threshold = threshold;
	max_score_pass(cursor->prepared->plan, cursor->lists, &cursor->collector);
	queue_collected(cursor);
	cursor->threshold = Min(cursor->threshold, threshold->score);
	cursor->has_told_threshold = false;
}

/* NULL unless it reaches the threshold. */
static ScoredRow *
first_in_queue(const Cursor *cursor)
{
	ScoredRow *first;

	if (cursor->queue == NULL || binaryheap_empty(cursor->queue))
		return NULL;
	first = &cursor->collector.rows.items[DatumGetUInt32(binaryheap_first(cursor->queue))];
	return first->rank >= cursor->threshold ? first : NULL;
}

static void
refine_first(Cursor *cursor, ScoredRow *first, Step *step)
{
	*step = (Step){
		.distance = rank_to_distance(first->rank), .has_row = first->is_exact, .row = first->row};
	if (!first->is_exact)
		collector_refine(&cursor->collector, first);
	if (step->has_row || first->rank == 0)
		binaryheap_remove_first(cursor->queue);
	else
		binaryheap_replace_first(cursor->queue, binaryheap_first(cursor->queue));
}

/*
 * Before another pass there is a step with only the threshold, so that other segments can go
 * first.
 */
static bool
step_cursor(void *state, Step *step)
{
	Cursor *cursor = state;

	ScoredRow *first = first_in_queue(cursor);

	*step =
		(Step){.distance = rank_to_distance(cursor->threshold), .gives_up = cursor->lists == NULL};
	if (step->gives_up)
		return true;
	if (first != NULL)
		refine_first(cursor, first, step);
	else if (cursor->threshold == 0)
		return false;
	else if (cursor->has_told_threshold)
		make_pass(cursor);
	else
		cursor->has_told_threshold = true;
	return true;
}

static KnownDistances
recall_log(void *prepared, const View *view, RunId log)
{
	return pending_ranks(((Prepared *) prepared)->plan->plan, view, log);
}

const RangeOrderMethods relevance_order_methods = {
	.prepare = prepare,
	.open = open_cursor,
	.step = step_cursor,
	.recall_log = recall_log,
};
