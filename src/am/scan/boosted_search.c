/*
 * boosted_search.c
 *	  Finds the rows with the highest product of rank and boost, without ranking every match.
 *
 * A segment's matches are dealt into *bands* by their boost: the few with the highest, then several
 * times as many, and so on. Each band gives its rows by rank, so its last rank times its highest
 * boost bounds all that it has left. One queue holds rows, bands and what is not yet dealt, and
 * work is done only for the one on top. A row is given when it gets there.
 */
#include "postgres.h"

#include <math.h>

#include "lib/pairingheap.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"
#include "utils/builtins.h"

#include "am/scan/boosted_search.h"
#include "am/scan/ordered_search.h"
#include "compat.h"
#include "store/log_reader.h"

#define FIRST_BAND_ROWS 64
#define BAND_GROWTH 8

/* As a descending sort has them. */
typedef enum Class
{
	CLASS_TRAILING_NULL,
	CLASS_NUMBER,
	CLASS_NAN,
	CLASS_LEADING_NULL
} Class;

/* A boost, or a rank times one. */
typedef struct Product
{
	Class class;
	double number;
} Product;

typedef enum TaskKind
{
	TASK_RUN,  /* not yet opened */
	TASK_DEAL, /* the matches of a segment that are in no band */
	TASK_BAND,
	TASK_ROW
} TaskKind;

typedef struct Deck
{
	Segment *segment;
	FilterReader *boosts;
	bool recheck;
	uint64 *left; /* the matches that have not been dealt */
	uint32 count;
	uint32 end;       /* they have ordinals below this, or are NULL */
	uint32 band_rows; /* for the next band */
} Deck;

typedef struct Task
{
	pairingheap_node node;
	TaskKind kind;
	Product product; /* or a bound on it */
	Match match;

	const Run *run;
	Deck *deck;
	Product highest_boost; /* of a band */
	Ordered *ranking;      /* NULL until the band's first row */
	uint64 *rows;
	uint32 count;
} Task;

struct Boosted
{
	View *view;
	const ScanRequest *request;
	Conditions *conditions;
	ScanKeyData distance;
	const FilterColumn *column;
	int filter;
	double highest_rank;
	pairingheap queue;
};

static int
compare_tasks(const pairingheap_node *first, const pairingheap_node *second, void *unused UNUSED)
{
	const Task *a = (const Task *) first;
	const Task *b = (const Task *) second;

	if (a->product.class != b->product.class)
		return (int) a->product.class - (int) b->product.class;
	if (a->product.class == CLASS_NUMBER && a->product.number != b->product.number)
		return a->product.number > b->product.number ? 1 : -1;
	return (int) a->kind - (int) b->kind;
}

static void
push(Boosted *boosted, Task task)
{
	pairingheap_add(&boosted->queue, memcpy(palloc(sizeof(Task)), &task, sizeof(Task)));
}

/* As its cast does, but with no error for a row that the statement may never see. */
static double
to_double(Oid type, Datum value)
{
	switch (type)
	{
		case INT2OID:
			return DatumGetInt16(value);
		case INT4OID:
			return DatumGetInt32(value);
		case INT8OID:
			return (double) DatumGetInt64(value);
		case FLOAT4OID:
			return DatumGetFloat4(value);
		case FLOAT8OID:
			return DatumGetFloat8(value);
		default:
			return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
	}
}

static Product
as_boost(const Boosted *boosted, NullableDatum value)
{
	MemoryContext caller;
	double number;

	if (value.isnull)
		return (Product){
			boosted->request->order.nulls_first ? CLASS_LEADING_NULL : CLASS_TRAILING_NULL, 0};
	caller = MemoryContextSwitchTo(boosted->conditions->row_memory);
	number = to_double(boosted->column->type, value.value);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(boosted->conditions->row_memory);
	return (Product){isnan(number) ? CLASS_NAN : CLASS_NUMBER, number};
}

static inline Product
multiply(Product boost, double rank)
{
	return (Product){boost.class, boost.number * rank};
}

/* For a rank and a boost that are at most those. Under a negative boost, a lower rank is better. */
static inline Product
bound(Product boost, double rank)
{
	return (Product){boost.class, boost.number > 0 ? boost.number * rank : 0};
}

static Product
boost_at_ordinal(const Boosted *boosted, const Deck *deck, uint32 ordinal)
{
	return as_boost(boosted,
	                filter_read_datum(deck->boosts, filter_row_at_ordinal(deck->boosts, ordinal)));
}

static void
push_band(Boosted *boosted, Deck *deck, uint64 *rows, uint32 count, Product highest)
{
	if (count > 0)
		push(boosted, (Task){.kind = TASK_BAND,
		                     .product = bound(highest, boosted->highest_rank),
		                     .deck = deck,
		                     .highest_boost = highest,
		                     .rows = rows,
		                     .count = count});
}

/*
 * Takes up to so many matches out of the deck, from below an ordinal down. Returns where it stops.
 */
static uint32
deal_band(Boosted *boosted, Deck *deck, uint32 first, uint32 end, uint32 at_most)
{
	uint64 *rows = palloc0(bitmap_bytes(deck->segment->rows));
	Product highest = {0};
	uint32 count = 0;

	while (end > first && count < at_most)
	{
		uint32 row = filter_row_at_ordinal(deck->boosts, --end);

		if (!bitmap_has(deck->left, row))
			continue;
		if (count++ == 0)
			highest = as_boost(boosted, filter_read_datum(deck->boosts, row));
		bitmap_clear(deck->left, row);
		bitmap_set(rows, row);
	}
	deck->count -= count;
	push_band(boosted, deck, rows, count, highest);
	return end;
}

/* The last band is all that is left, which takes no dealing. */
static void
push_rest(Boosted *boosted, Deck *deck)
{
	Product highest;

	if (deck->count == 0 || deck->end == 0)
		return;
	highest = boost_at_ordinal(boosted, deck, deck->end - 1);
	if (deck->count / BAND_GROWTH <= deck->band_rows)
		push_band(boosted, deck, deck->left, deck->count, highest);
	else
		push(boosted, (Task){.kind = TASK_DEAL,
		                     .product = bound(highest, boosted->highest_rank),
		                     .deck = deck});
}

static void
deal(Boosted *boosted, Deck *deck)
{
	deck->end = deal_band(boosted, deck, 0, deck->end, deck->band_rows);
	deck->band_rows *= BAND_GROWTH;
	push_rest(boosted, deck);
	segment_release(deck->segment);
}

static void
open_segment(Boosted *boosted, Segment *segment)
{
	Deck *deck = palloc(sizeof(Deck));
	SegmentFilters *filters;

	segment_keep_pages(segment);
	filters = filters_open(boosted->conditions->filters, segment);
	*deck = (Deck){segment, &filters->readers[boosted->filter], .band_rows = FIRST_BAND_ROWS};
	deck->left = conditions_select(boosted->conditions, segment, filters, &deck->recheck);
	if (deck->left != NULL)
	{
		deck->count =
			(uint32) pg_popcount((const char *) deck->left, (int) bitmap_bytes(segment->rows));
		deck->end = deck->boosts->non_nulls;
		if (deck->end < segment->rows)
			deal_band(boosted, deck, deck->end, segment->rows, deck->count);
		push_rest(boosted, deck);
	}
	segment_release(segment);
}

static void
read_log(Boosted *boosted, const Run *run)
{
	Conditions *conditions = boosted->conditions;
	LogReader reader;
	PendingRow row;
	ByteVector room;

	vector_init(&room);
	for (log_reader_init(&reader, boosted->view, run); log_reader_next(&reader, &row);)
	{
		Match match = {.tid = row.tid, .recheck = conditions->recheck, .pending = true};
		Slice value;

		if (row.value == NULL || !conditions_hold(conditions, row))
			continue;
		match.distance =
			DatumGetFloat8(scan_key_call(&boosted->distance, row.value, conditions->row_memory));
		value = columns_pick_value(conditions->filters->columns, boosted->filter, row.filters);
		if (match.distance < 0)
			push(boosted,
			     (Task){.kind = TASK_ROW,
			            .match = match,
			            .product = multiply(
							as_boost(boosted, filter_value_nullable(boosted->column, value, &room)),
							-match.distance)});
	}
}

static void
advance_band(Boosted *boosted, Task band)
{
	Deck *deck = band.deck;
	Match match;
	bool has_row;

	if (band.ranking == NULL)
		band.ranking = ordered_begin_among(boosted->request, deck->segment, band.rows, band.count);
	has_row = ordered_next(band.ranking, &match);
	ordered_release_table(band.ranking);
	if (has_row)
	{
		match.recheck |= deck->recheck;
		push(boosted, (Task){.kind = TASK_ROW,
		                     .match = match,
		                     .product = multiply(
								 as_boost(boosted, filter_read_datum(deck->boosts, match.row)),
								 -match.distance)});
		band.product = bound(band.highest_boost, -match.distance);
		push(boosted, band);
	}
	segment_release(deck->segment);
}

Boosted *
boosted_begin(View *view, const ScanRequest *request)
{
	Boosted *boosted = palloc(sizeof(Boosted));
	const Directory *directory = view->directory;
	const Columns *columns;

	*boosted =
		(Boosted){view, request, conditions_create(view, request->keys, request->key_count),
	              scan_key_copy(&request->order.distance), .queue = {.ph_compare = compare_tasks}};
	if (boosted->conditions == NULL)
		return boosted;
	columns = boosted->conditions->filters->columns;
	boosted->filter = columns_filter_number(columns, request->order.column);
	boosted->column = &columns->filters[boosted->filter];
	boosted->highest_rank =
		format_of(view->index)->order->highest_rank(boosted->distance.sk_argument);
	for (const Run *run = directory->runs.items;
	     run < directory->runs.items + directory->runs.count; run++)
		if (run->entry.state == RUN_SEGMENT || run->entry.state == RUN_LOG)
			push(boosted, (Task){.kind = TASK_RUN, .product = {CLASS_LEADING_NULL, 0}, .run = run});
	return boosted;
}

bool
boosted_next(Boosted *boosted, Match *match)
{
	while (!pairingheap_is_empty(&boosted->queue))
	{
		Task *top = (Task *) pairingheap_remove_first(&boosted->queue);
		Task task = *top;

		CHECK_FOR_INTERRUPTS();
		pfree(top);
		if (task.kind == TASK_ROW)
		{
			*match = task.match;
			return true;
		}
		if (task.kind == TASK_BAND)
			advance_band(boosted, task);
		else if (task.kind == TASK_DEAL)
			deal(boosted, task.deck);
		else if (task.run->entry.state == RUN_SEGMENT)
			open_segment(boosted, segment_open(boosted->view, task.run));
		else
			read_log(boosted, task.run);
	}
	return false;
}
