/*
 * relevance_order.c
 *	  Gives a segment's rows for a search, best first.
 *
 * A pass finds the contenders for the first few places, with bounds on their ranks. They wait in
 * a queue, and only the one on top is ranked from its positions. Once the top falls below the
 * pass's bar, a row that was passed over could be next, so another pass is made for more places.
 */
#include "postgres.h"

#include "lib/pairingheap.h"

#include "compat.h"
#include "index/sieve/contenders.h"
#include "index/sieve/orders.h"
#include "index/sieve/windows.h"
#include "match/evaluate.h"

#define FIRST_PLACES 12
#define PLACES_GROWTH 8

/* A pass for more places than this takes every row. */
#define MAX_PLACES 100000

typedef struct Prepared
{
	RelevancePlan *plan;
	Bar first_bar; /* shared, so that what one segment has found spares the next */
} Prepared;

typedef struct Queued
{
	pairingheap_node node;
	float rank;
	uint32 row;
	bool is_exact;
} Queued;

typedef struct Cursor
{
	Prepared *prepared;
	Vocabulary vocabulary;
	SearchPostings *postings; /* NULL if they did not fit */
	GroupLists *groups;
	Wanted wanted;
	uint64 *left; /* the wanted rows that may match and have not contended; NULL until needed */
	ContenderVector contenders; /* of the last pass */
	int places;                 /* that it was for; 0 before the first */
	float bar;
	bool has_told_bar;
	pairingheap queue;
} Cursor;

static int
compare_queued(const pairingheap_node *first, const pairingheap_node *second, void *unused UNUSED)
{
	const Queued *a = (const Queued *) first;
	const Queued *b = (const Queued *) second;

	return a->rank != b->rank ? (a->rank > b->rank ? 1 : -1) : a->is_exact - b->is_exact;
}

static void *
prepare(ScanKey order)
{
	Prepared *prepared = palloc(sizeof(Prepared));

	prepared->plan = relevance_plan_create(plan_create(DatumGetQuery(order->sk_argument)));
	bar_init(&prepared->first_bar, FIRST_PLACES);
	return prepared;
}

static void
copy_wanted(Cursor *cursor)
{
	uint32 rows = cursor->vocabulary.segment->rows;

	cursor->left = palloc(bitmap_bytes(rows));
	if (cursor->wanted.bits != NULL)
		memcpy(cursor->left, cursor->wanted.bits, bitmap_bytes(rows));
	else
		memset(cursor->left, 0xFF, bitmap_bytes(rows));
	cursor->wanted.bits = cursor->left;
}

/* Leaves the rows that have the words which the search's conditions call for. */
static void
apply_conditions(Cursor *cursor, const QueryPlan *plan)
{
	Windows *windows =
		windows_create(plan, &cursor->vocabulary, TIER_FUZZY2, windows_budget(), false);
	size_t words = bitmap_bytes(cursor->vocabulary.segment->rows) / sizeof(uint64);

	copy_wanted(cursor);
	for (uint32 window = 0; windows != NULL && window < windows->count; window++)
	{
		uint64 *left = cursor->left + window * lengthof(windows->possible.words);
		size_t count = Min(lengthof(windows->possible.words), words - (left - cursor->left));
		RowSet among;
		bool may_match = row_set_load(&among, cursor->left, window, windows->segment->rows) &&
		                 windows_bound(windows, window) > 0;

		if (may_match)
		{
			windows_forget(windows);
			windows_open(windows, window, &among);
		}
		for (size_t i = 0; i < count; i++)
			left[i] &= may_match ? windows->possible.words[i] : 0;
	}
}

static void *
open_cursor(void *prepared, Segment *segment, Wanted wanted)
{
	Cursor *cursor = palloc0(sizeof(Cursor));
	const QueryPlan *plan = ((Prepared *) prepared)->plan->plan;

	cursor->prepared = prepared;
	cursor->vocabulary = vocabulary_open(segment);
	cursor->wanted = wanted;
	cursor->queue.ph_compare = compare_queued;
	cursor->bar = INFINITY;
	cursor->has_told_bar = true;
	vector_init(&cursor->contenders);
	cursor->postings = search_postings_create(plan->program, &cursor->vocabulary,
	                                          windows_budget() + 4 * segment->run->entry.weight);
	if (cursor->postings == NULL)
		return cursor;
	cursor->groups = group_lists_create(plan, cursor->postings);
	if (query_search(plan->program->query)->has_conditions)
		apply_conditions(cursor, plan);
	return cursor;
}

static void
make_pass(Cursor *cursor)
{
	Bar *bar = &cursor->prepared->first_bar;
	Queued *queued;
	Bar own;

	segment_keep_pages(cursor->vocabulary.segment);
	if (cursor->places > 0)
	{
		if (cursor->left == NULL)
			copy_wanted(cursor);
		for (size_t i = 0; i < cursor->contenders.count; i++)
			bitmap_clear(cursor->left, cursor->contenders.items[i].row);
		bar = &own;
		bar_init(bar,
		         cursor->places * PLACES_GROWTH <= MAX_PLACES ? cursor->places * PLACES_GROWTH : 0);
	}
	cursor->places = Max(cursor->places * PLACES_GROWTH, FIRST_PLACES);
	cursor->contenders.count = 0;
	contenders_find(cursor->prepared->plan, &cursor->vocabulary, cursor->groups, cursor->wanted,
	                bar, &cursor->contenders);
	queued = palloc_extended(cursor->contenders.count * sizeof(Queued), MCXT_ALLOC_HUGE);
	for (size_t i = 0; i < cursor->contenders.count; i++)
	{
		queued[i] = (Queued){.rank = Min(cursor->contenders.items[i].bound, cursor->bar),
		                     .row = cursor->contenders.items[i].row};
		pairingheap_add(&cursor->queue, &queued[i].node);
	}
	cursor->bar = Min(cursor->bar, bar->height);
	cursor->has_told_bar = false;
}

static void
refine_top(Cursor *cursor, Step *step)
{
	Queued *top = (Queued *) pairingheap_remove_first(&cursor->queue);

	*step =
		(Step){.distance = rank_to_distance(top->rank), .has_row = top->is_exact, .row = top->row};
	if (top->is_exact)
		return;
	top->rank = (float) program_rank(cursor->prepared->plan->plan->program,
	                                 search_postings_row(cursor->postings, top->row))
	                .rank;
	top->is_exact = true;
	if (top->rank > 0)
		pairingheap_add(&cursor->queue, &top->node);
}

/* Before another pass there is a step with only the bar, so that other segments can go first. */
static bool
step_cursor(void *state, Step *step)
{
	Cursor *cursor = state;

	*step = (Step){.distance = rank_to_distance(cursor->bar), .gives_up = cursor->postings == NULL};
	if (step->gives_up)
		return true;
	if (!pairingheap_is_empty(&cursor->queue) &&
	    ((Queued *) pairingheap_first(&cursor->queue))->rank >= cursor->bar)
		refine_top(cursor, step);
	else if (cursor->bar == 0)
		return false;
	else if (cursor->has_told_bar)
		make_pass(cursor);
	else
		cursor->has_told_bar = true;
	return true;
}

const OrderMethods relevance_order_methods = {
	.prepare = prepare,
	.open = open_cursor,
	.step = step_cursor,
};
