/*
 * order.c
 *	  Gives the rows that share a trigram with a query, most alike first.
 *
 * Rows are queued in bands of falling likeness, so the many that share little are seldom looked at.
 * One that is queued by a bound is measured in the table when it comes to the top.
 *
 * A row's distance here is minus its likeness. pg_trgm's own is one minus that, rounded, so this
 * order serves both.
 */
#include "postgres.h"

#include <math.h>

#include "lib/binaryheap.h"

#include "compat.h"
#include "index/trigram/overlap.h"

/* A band goes down to this much of the one before it. */
#define BAND_RATIO 0.75
#define LOWEST_BAND 0.05

typedef struct Order
{
	LikenessQuery query;
	Datum argument;
	FmgrInfo measure;
} Order;

typedef struct Candidate
{
	float likeness;
	uint32 row;
	bool is_exact;
} Candidate;

typedef struct Cursor
{
	Overlap overlap;
	Wanted wanted;
	Gauge gauge;
	double floor; /* the rows that have not been queued are less alike */
	bool has_told_floor;
	VECTOR(Candidate) candidates;
	binaryheap *queue; /* of their numbers */
} Cursor;

static void *
prepare(Relation index, ScanKey key)
{
	Order *order = palloc(sizeof(Order));

	order->query = likeness_query(index, key);
	order->argument = key->sk_argument;
	fmgr_info_copy(&order->measure, trigram_support(index, SUPPORT_MEASURES + order->query.measure),
	               CurrentMemoryContext);
	return order;
}

static double
distance(void *prepared, const struct varlena *value)
{
	Order *order = prepared;

	return -DatumGetFloat4(FunctionCall2(&order->measure, order->argument, PointerGetDatum(value)));
}

static int
compare_candidates(Datum first, Datum second, void *state)
{
	const Candidate *a = ((Cursor *) state)->candidates.items + DatumGetUInt32(first);
	const Candidate *b = ((Cursor *) state)->candidates.items + DatumGetUInt32(second);

	return a->likeness != b->likeness ? (a->likeness > b->likeness ? 1 : -1)
	                                  : a->is_exact - b->is_exact;
}

static void *
open_cursor(void *prepared, Segment *segment, Wanted wanted, Gauge gauge)
{
	Cursor *cursor = palloc(sizeof(Cursor));

	*cursor = (Cursor){overlap_open(&((Order *) prepared)->query, segment),
	                   wanted,
	                   gauge,
	                   .floor = INFINITY,
	                   .has_told_floor = true,
	                   .queue = binaryheap_allocate(0, compare_candidates, cursor)};
	vector_init(&cursor->candidates);
	return cursor;
}

static void
queue_from(Cursor *cursor, size_t first)
{
	binaryheap *before = cursor->queue;

	cursor->queue = binaryheap_allocate(before->bh_size + (int) (cursor->candidates.count - first),
	                                    compare_candidates, cursor);
	for (int i = 0; i < before->bh_size; i++)
		binaryheap_add_unordered(cursor->queue, before->bh_nodes[i]);
	for (size_t i = first; i < cursor->candidates.count; i++)
		binaryheap_add_unordered(cursor->queue, UInt32GetDatum((uint32) i));
	binaryheap_build(cursor->queue);
	binaryheap_free(before);
}

static void
queue_band(Cursor *cursor)
{
	Overlap *overlap = &cursor->overlap;
	double ceiling = cursor->floor;
	size_t first = cursor->candidates.count;

	cursor->floor = ceiling > LOWEST_BAND ? Min(ceiling, 1) * BAND_RATIO : 0;
	cursor->has_told_floor = false;
	overlap_find(overlap, cursor->floor, cursor->wanted.bits);
	for (size_t i = 0; i < overlap->rows.count; i++)
	{
		float likeness = overlap_likeness(overlap, i);

		if (likeness >= cursor->floor && likeness < ceiling)
			*vector_add(&cursor->candidates) =
				(Candidate){likeness, overlap->rows.items[i], likeness_is_exact(overlap->query)};
	}
	queue_from(cursor, first);
}

/* NULL unless it reaches the floor. */
static Candidate *
first_in_queue(const Cursor *cursor)
{
	Candidate *first;

	if (binaryheap_empty(cursor->queue))
		return NULL;
	first = &cursor->candidates.items[DatumGetUInt32(binaryheap_first(cursor->queue))];
	return first->likeness >= cursor->floor ? first : NULL;
}

static void
take_first(Cursor *cursor, Candidate *first, Step *step)
{
	*step = (Step){.distance = -first->likeness, .has_row = first->is_exact, .row = first->row};
	if (!first->is_exact)
		first->likeness = (float) -cursor->gauge.distance(cursor->gauge.state, first->row);
	first->is_exact = true;
	if (step->has_row || first->likeness == 0)
		binaryheap_remove_first(cursor->queue);
	else
		binaryheap_replace_first(cursor->queue, binaryheap_first(cursor->queue));
}

/* Before another band there is a step with only the floor, so that other segments can go first. */
static bool
step_cursor(void *state, Step *step)
{
	Cursor *cursor = state;
	Candidate *first = first_in_queue(cursor);

	*step = (Step){.distance = -cursor->floor};
	if (first != NULL)
		take_first(cursor, first, step);
	else if (cursor->floor == 0)
		return false;
	else if (cursor->has_told_floor)
		queue_band(cursor);
	else
		cursor->has_told_floor = true;
	return true;
}

const OrderMethods trigram_order_methods = {
	.prepare = prepare,
	.distance = distance,
	.open = open_cursor,
	.step = step_cursor,
};
