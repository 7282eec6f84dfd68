/*
 * column_search.c
 *	  Merges each run's matches by value.
 *
 * Within a segment, ordinals give the order with no comparisons. It is searched in rounds, each
 * among the next and ever more of its ordinals, so the first rows for a common word cost little.
 * Until a round is made, the value at its first ordinal stands for it, so most segments are never
 * searched.
 */
#include "postgres.h"

#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/scan/column_search.h"
#include "compat.h"
#include "store/log_reader.h"

#define FIRST_ROUND_ROWS 1024
#define ROUND_GROWTH 8

/* Filters that leave fewer rows than this need only one round. */
#define FEW_LISTED_ROWS 4096

/* Listing more than one row in this many costs more than searching them all. */
#define MAX_ROUND_SHARE 4

/* A pending row, or a segment. */
typedef struct Source
{
	NullableDatum value;
	Match head;
	bool has_row; /* or else the value is only a bound */

	Segment *segment;
	FilterReader *reader;
	SegmentFilters *filters; /* NULL before the first round */
	uint32 searched;         /* how many turns the rounds have covered */
	Uint32Vector turns;      /* of the last round's matches, in order */
	size_t next;
} Source;

struct ColumnSearch
{
	View *view;
	Conditions *conditions;
	const FilterColumn *column;
	int filter;
	bool descends;
	bool nulls_first;
	FmgrInfo compare;
	binaryheap
		*sources; /* NULL until a row is asked for, which is where a standby can start again */
};

/* Positive if the first comes sooner. */
static int
compare_sources(Datum first, Datum second, void *state)
{
	ColumnSearch *search = state;
	const Source *a = (const Source *) DatumGetPointer(first);
	const Source *b = (const Source *) DatumGetPointer(second);
	int order;

	if (a->value.isnull || b->value.isnull)
		order = (a->value.isnull - b->value.isnull) * (search->nulls_first ? 1 : -1);
	else
		order = DatumGetInt32(FunctionCall2Coll(&search->compare, search->column->collation,
		                                        (search->descends ? a : b)->value.value,
		                                        (search->descends ? b : a)->value.value));
	return order != 0 ? order : a->has_row - b->has_row;
}

/* A row's turn is its ordinal in the order that the scan wants. */
static uint32
turn_of_ordinal(const ColumnSearch *search, const FilterReader *reader, uint32 ordinal)
{
	uint32 nulls = reader->segment->rows - reader->non_nulls;

	if (ordinal >= reader->non_nulls)
		return search->nulls_first ? ordinal - reader->non_nulls : ordinal;
	return (search->nulls_first ? nulls : 0) +
	       (search->descends ? reader->non_nulls - 1 - ordinal : ordinal);
}

static uint32
row_at_turn(const ColumnSearch *search, FilterReader *reader, uint32 turn)
{
	uint32 nulls = reader->segment->rows - reader->non_nulls;
	uint32 ordinal =
		search->nulls_first ? (turn < nulls ? reader->non_nulls + turn : turn - nulls) : turn;

	return filter_row_at_ordinal(reader, search->descends && ordinal < reader->non_nulls
	                                         ? reader->non_nulls - 1 - ordinal
	                                         : ordinal);
}

/* The rows of the next round; NULL for all. */
static const uint64 *
choose_round(const ColumnSearch *search, Source *source)
{
	uint32 rows = source->segment->rows;
	uint32 first = source->searched;
	const uint64 *listed = source->filters->bits;
	uint64 size = Max((uint64) first * ROUND_GROWTH,
	                  (uint64) FIRST_ROUND_ROWS * (listed != NULL ? ROUND_GROWTH : 1));
	uint64 *among;

	/* After a round with no match, the words are rare, and all of their rows are few. */
	if ((first > 0 && source->turns.count == 0) ||
	    (listed != NULL && source->filters->listed_rows < FEW_LISTED_ROWS) ||
	    source->filters->has_no_rows || size > rows / MAX_ROUND_SHARE ||
	    (search->conditions->methods->narrow == NULL &&
	     search->conditions->count + list_length(search->conditions->any_keys) > 0))
	{
		source->searched = rows;
		return listed;
	}
	among = palloc0(bitmap_bytes(rows));
	for (; source->searched < first + size; source->searched++)
	{
		uint32 row = row_at_turn(search, source->reader, source->searched);

		if (listed == NULL || bitmap_has(listed, row))
			bitmap_set(among, row);
	}
	return among;
}

static void
make_round(ColumnSearch *search, Source *source)
{
	uint32 first = source->searched;
	SegmentRows rows;

	segment_keep_pages(source->segment);
	if (source->filters == NULL)
		source->filters = filters_open(search->conditions->filters, source->segment);
	rows = conditions_open_among(search->conditions, source->segment, source->filters,
	                             choose_round(search, source));
	source->turns.count = source->next = 0;
	while (conditions_next(search->conditions, &rows))
	{
		uint32 turn = turn_of_ordinal(search, source->reader,
		                              filter_ordinal_of_row(source->reader, rows.row));

		if (turn >= first)
			*vector_add(&source->turns) = turn;
	}
	uint32s_sort_unique(&source->turns);
	source->head.recheck = rows.recheck;
}

/* To the next match, or else to the bound for the next round. False at the end. */
static bool
advance(ColumnSearch *search, Source *source)
{
	source->has_row = source->next < source->turns.count;
	if (source->has_row || source->searched < source->segment->rows)
	{
		uint32 row =
			row_at_turn(search, source->reader,
		                source->has_row ? source->turns.items[source->next++] : source->searched);

		source->value = filter_read_datum(source->reader, row);
		source->head.tid = segment_tid(source->segment, row);
	}
	segment_release(source->segment);
	return source->has_row || source->searched < source->segment->rows;
}

static List *
add_segment(ColumnSearch *search, List *sources, Segment *segment)
{
	Source *source = palloc0(sizeof(Source));

	source->segment = segment;
	source->reader =
		&filter_readers_open(search->conditions->filters->columns, segment)[search->filter];
	vector_init(&source->turns);
	return advance(search, source) ? lappend(sources, source) : sources;
}

static List *
add_pending_row(const ColumnSearch *search, List *sources, PendingRow row)
{
	const Conditions *conditions = search->conditions;
	const Columns *columns = conditions->filters->columns;
	Source *source = palloc0(sizeof(Source));
	ByteVector room;

	vector_init(&room);
	source->value = filter_value_nullable(
		search->column, columns_pick_value(columns, search->filter, row.filters), &room);
	source->head = (Match){.tid = row.tid,
	                       .recheck = conditions->recheck || conditions->methods->only_filters,
	                       .pending = true};
	source->has_row = true;
	return lappend(sources, source);
}

static void
open_sources(ColumnSearch *search, View *view)
{
	List *sources = NIL;
	ListCell *cell;

	for (const Run *run = view->directory->runs.items;
	     run < view->directory->runs.items + view->directory->runs.count; run++)
	{
		LogReader reader;
		PendingRow row;

		if (run->entry.state == RUN_SEGMENT)
			sources = add_segment(search, sources, segment_open(view, run));
		else if (run->entry.state == RUN_LOG)
			for (log_reader_init(&reader, view, run); log_reader_next(&reader, &row);)
				if (conditions_hold(search->conditions, row))
					sources = add_pending_row(search, sources, row);
	}
	search->sources = binaryheap_allocate(list_length(sources) + 1, compare_sources, search);
	foreach (cell, sources)
		binaryheap_add_unordered(search->sources, PointerGetDatum(lfirst(cell)));
	binaryheap_build(search->sources);
}

ColumnSearch *
column_search_begin(View *view, const ScanRequest *request)
{
	ColumnSearch *search = palloc0(sizeof(ColumnSearch));

	search->view = view;
	search->conditions = conditions_create(view, request->keys, request->key_count);
	search->descends = request->order.descends;
	search->nulls_first = request->order.nulls_first;
	if (search->conditions != NULL)
	{
		const Columns *columns = search->conditions->filters->columns;

		search->filter = columns_filter_number(columns, request->order.column);
		search->column = &columns->filters[search->filter];
		filter_comparison(search->column, InvalidOid, InvalidOid, &search->compare);
	}
	return search;
}

bool
column_search_next(ColumnSearch *search, Match *match)
{
	if (search->conditions == NULL)
		return false;
	if (search->sources == NULL)
		open_sources(search, search->view);
	while (!binaryheap_empty(search->sources))
	{
		Source *source = (Source *) DatumGetPointer(binaryheap_first(search->sources));
		bool has_row = source->has_row;

		CHECK_FOR_INTERRUPTS();
		*match = source->head;
		match->distance_is_null = true;
		if (!has_row)
			make_round(search, source);
		if (source->segment != NULL && advance(search, source))
			binaryheap_replace_first(search->sources, PointerGetDatum(source));
		else
			binaryheap_remove_first(search->sources);
		if (has_row)
			return true;
	}
	return false;
}
