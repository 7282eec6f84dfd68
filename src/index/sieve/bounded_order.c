/*
 * bounded_order.c
 *	  Keeps a ranked scan near work_mem, however many postings its words have.
 *
 * The segments of a scan share work_mem for rankings that stay open from row to row. A segment
 * whose ranking does not fit gives its rows in batches instead. For each batch it is ranked one
 * range of rows at a time, in a second work_mem, and nothing is kept but the best rows.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "index/sieve/orders.h"
#include "index/sieve/sieve.h"
#include "index/sieve/strict/windows.h"
#include "search/query_type.h"

#define ROUNDING_MARGIN 1.01

#define FIRST_BATCH_ROWS 64
#define BATCH_GROWTH 16

/* Each range looks all the words up again, so there are no more than this. */
#define MAX_RANGES 64

/* Nanoseconds, for a row in the table and a query with many words. */
#define TIME_RANKED_BYTE 100.0

typedef struct Scan
{
	ScanKey order;
	const RangeOrderMethods *methods;
	void *prepared;
	size_t held; /* bytes, by the rankings that stay open */
} Scan;

typedef struct RankedRow
{
	double distance;
	uint32 row;
} RankedRow;

typedef struct Cursor
{
	Scan *scan;
	Segment *segment;
	Wanted wanted;
	Gauge gauge;
	Uint32Vector given;
	MemoryContext memory; /* of the ranking */
	void *ranking;
	size_t held; /* its part of the scan's */

	uint32 range_rows;       /* 0 while one ranking stays open */
	VECTOR(RankedRow) batch; /* nearest first */
	size_t batch_limit;
	size_t next_in_batch;
} Cursor;

static void *
prepare(Relation index UNUSED, ScanKey order)
{
	Scan *scan = palloc0(sizeof(Scan));

	scan->methods = query_search(DatumGetQuery(order->sk_argument)) != NULL
	                    ? &relevance_order_methods
	                    : &strict_order_methods;
	scan->order = order;
	scan->prepared = scan->methods->prepare(order);
	return scan;
}

static double
distance(void *scan, const struct varlena *value)
{
	ScanKey order = ((Scan *) scan)->order;

	return DatumGetFloat8(
		FunctionCall2(&order->sk_func, PointerGetDatum(value), order->sk_argument));
}

static KnownDistances
recall_log(void *state, const View *view, RunId log)
{
	Scan *scan = state;

	return scan->methods->recall_log != NULL ? scan->methods->recall_log(scan->prepared, view, log)
	                                         : (KnownDistances){0};
}

static double
highest_rank(Datum argument)
{
	const SearchHeader *search = query_search(DatumGetQuery(argument));
	double sum = 0;

	if (search == NULL)
		return score_rank(score_base(FIELD_TITLE) + SCORE_MAX_BOOST, 1, TIER_EXACT);
	for (uint32 i = 0; i < search->relevance.group_count; i++)
		sum += relevance_groups(&search->relevance)[i].weight;
	return ROUNDING_MARGIN *
	       (LEAST_RELEVANCE + search->relevance.title_bonus +
	        sum * (1 + search->relevance.adjacent_bonus + search->relevance.close_bonus));
}

static inline size_t
work_mem_bytes(void)
{
	return (size_t) work_mem * 1024;
}

/* What the other segments leave to this one. */
static size_t
shared_budget(const Cursor *cursor)
{
	return work_mem_bytes() - Min(cursor->scan->held - cursor->held, work_mem_bytes());
}

static void
open_ranking(Cursor *cursor, Wanted wanted, RowRange range, size_t budget)
{
	MemoryContext caller = MemoryContextSwitchTo(cursor->memory);

	cursor->ranking = cursor->scan->methods->open(cursor->scan->prepared, cursor->segment, wanted,
	                                              cursor->gauge, range, budget);
	MemoryContextSwitchTo(caller);
}

/* A ranking grows as it goes, so it may give up at any step. */
static bool
step_ranking(Cursor *cursor, size_t budget, Step *step)
{
	MemoryContext caller = MemoryContextSwitchTo(cursor->memory);
	bool more = cursor->scan->methods->step(cursor->ranking, step);

	MemoryContextSwitchTo(caller);
	if (more && MemoryContextMemAllocated(cursor->memory, true) > budget)
		*step = (Step){.gives_up = true};
	return more;
}

static void *
open_cursor(void *scan, Segment *segment, Wanted wanted, Gauge gauge)
{
	Cursor *cursor = palloc(sizeof(Cursor));

	*cursor = (Cursor){.scan = scan, .segment = segment, .wanted = wanted, .gauge = gauge};
	cursor->memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve ranking", ALLOCSET_DEFAULT_SIZES);
	vector_init(&cursor->given);
	vector_init(&cursor->batch);
	open_ranking(cursor, wanted, (RowRange){0, segment->rows}, shared_budget(cursor));
	return cursor;
}

/* Those of the range that have not been given. The bits are freed with the ranking. */
static Wanted
wanted_in_range(const Cursor *cursor, RowRange range)
{
	uint64 *bits = MemoryContextAllocZero(cursor->memory, bitmap_bytes(cursor->segment->rows));
	Wanted wanted = cursor->wanted;

	for (uint32 row = range.from; row < range.to; row += 64)
		bits[row / 64] = wanted.bits != NULL ? wanted.bits[row / 64] : PG_UINT64_MAX;
	for (size_t i = 0; i < cursor->given.count; i++)
		bitmap_clear(bits, cursor->given.items[i]);
	wanted.bits = bits;
	return wanted;
}

static int
compare_ranked_rows(const void *first, const void *second)
{
	const RankedRow *a = first;
	const RankedRow *b = second;

	return (a->distance > b->distance) - (a->distance < b->distance);
}

/* Merges the best rows of a range into the batch. False, with no change, if it does not fit. */
static bool
rank_range(Cursor *cursor, RowRange range, size_t budget)
{
	size_t before = cursor->batch.count;
	double threshold =
		before == cursor->batch_limit ? vector_last(&cursor->batch)->distance : INFINITY;
	Step step = {0};

	open_ranking(cursor, wanted_in_range(cursor, range), range, budget);
	while (cursor->batch.count - before < cursor->batch_limit &&
	       step_ranking(cursor, budget, &step) && !step.gives_up && step.distance < threshold)
	{
		CHECK_FOR_INTERRUPTS();
		if (step.has_row)
			*vector_add(&cursor->batch) = (RankedRow){step.distance, step.row};
	}
	MemoryContextReset(cursor->memory);
	if (step.gives_up)
		cursor->batch.count = before;
	qsort(cursor->batch.items, cursor->batch.count, sizeof(RankedRow), compare_ranked_rows);
	cursor->batch.count = Min(cursor->batch.count, cursor->batch_limit);
	return !step.gives_up;
}

/* Than to look the words up once for each range. */
static bool
table_is_quicker(const Cursor *cursor)
{
	Segment *segment = cursor->segment;
	double ranges = (double) segment->rows / cursor->range_rows;

	return ranges * sieve_search_methods.least_time(cursor->scan->order, segment) >
	       (double) segment->run->entry.weight * TIME_RANKED_BYTE;
}

/* Ranges are halved until they fit. False if even the narrowest do not, or they are too many. */
static bool
fill_batch(Cursor *cursor)
{
	uint32 rows = cursor->segment->rows;
	uint32 narrowest = TYPEALIGN(WINDOW_ROWS, rows / MAX_RANGES + 1);

	cursor->batch.count = cursor->next_in_batch = 0;
	cursor->batch_limit = Max(FIRST_BATCH_ROWS, cursor->given.count * BATCH_GROWTH);
	for (uint32 from = 0; from < rows;)
	{
		RowRange range = {from, from + Min(cursor->range_rows, rows - from)};
		bool is_narrowest = cursor->range_rows <= narrowest;

		if (rank_range(cursor, range, is_narrowest ? windows_budget() : work_mem_bytes()))
			from = range.to;
		else if (is_narrowest)
			return false;
		else
		{
			cursor->range_rows = Max(TYPEALIGN(WINDOW_ROWS, cursor->range_rows / 2), narrowest);
			if (table_is_quicker(cursor))
				return false;
		}
	}
	return true;
}

/* A batch that is not full is the last. The first has a limit of 0. */
static bool
step_in_batches(Cursor *cursor, Step *step)
{
	RankedRow next;

	if (cursor->next_in_batch == cursor->batch_limit && !fill_batch(cursor))
	{
		*step = (Step){.gives_up = true};
		return true;
	}
	if (cursor->next_in_batch == cursor->batch.count)
		return false;
	next = cursor->batch.items[cursor->next_in_batch++];
	*step = (Step){.distance = next.distance, .has_row = true, .row = next.row};
	return true;
}

static bool
step_while_open(Cursor *cursor, Step *step)
{
	bool more = step_ranking(cursor, shared_budget(cursor), step);
	bool stays_open = more && !step->gives_up;

	cursor->scan->held -= cursor->held;
	cursor->held = stays_open ? MemoryContextMemAllocated(cursor->memory, true) : 0;
	cursor->scan->held += cursor->held;
	if (stays_open)
		return true;
	MemoryContextReset(cursor->memory);
	cursor->range_rows = cursor->segment->rows;
	return more && step_in_batches(cursor, step);
}

static bool
step_cursor(void *state, Step *step)
{
	Cursor *cursor = state;
	bool more =
		cursor->range_rows == 0 ? step_while_open(cursor, step) : step_in_batches(cursor, step);

	if (more && step->has_row)
		*vector_add(&cursor->given) = step->row;
	return more;
}

const OrderMethods bounded_order_methods = {
	.prepare = prepare,
	.distance = distance,
	.recall_log = recall_log,
	.highest_rank = highest_rank,
	.open = open_cursor,
	.step = step_cursor,
};
