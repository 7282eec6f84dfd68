/*
 * count_search.c
 *	  Counts matches on bitmaps of rows. A facet is a histogram of its columns' codes.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pgstat.h"
#include "port/pg_bitutils.h"
#include "storage/predicate.h"
#include "utils/memutils.h"

#include "am/scan/conditions.h"
#include "am/scan/count_search.h"
#include "am/scan/visibility.h"
#include "store/log_reader.h"

#define BATCH_ROWS 1024

/*
 * A histogram has no more cells than this for each match, and takes no more than half of work_mem.
 */
#define CELLS_PER_MATCH 32

typedef struct Counting
{
	Counter *counter;
	Conditions *conditions;
	const Columns *columns;
	Visibility *visibility;
	int wanted[INDEX_MAX_KEYS]; /* the numbers of the filters */
	int wanted_count;
	ByteVector rooms[INDEX_MAX_KEYS];
	Datum values[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];
} Counting;

typedef struct Cell
{
	uint32 count;
	uint32 row; /* any that is counted in it */
} Cell;

static inline void
set_value(Counting *counting, int wanted, Slice bytes)
{
	const FilterColumn *filter = &counting->columns->filters[counting->wanted[wanted]];
	NullableDatum value = filter_value_nullable(filter, bytes, &counting->rooms[wanted]);

	counting->values[filter->column] = value.value;
	counting->nulls[filter->column] = value.isnull;
}

static void
add_rows_like(Counting *counting, FilterReader *readers, uint32 row, int64 count)
{
	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < counting->wanted_count; i++)
		set_value(counting, i, filter_read_value(&readers[counting->wanted[i]], row));
	counting->counter->add_rows(counting->counter, counting->values, counting->nulls, count);
}

static void
add_if_visible(Counting *counting, ItemPointerData tid)
{
	CHECK_FOR_INTERRUPTS();
	if (visibility_fetch(counting->visibility, &tid))
		counting->counter->add_doubtful_row(counting->counter, counting->visibility->slot);
}

/* One for each combination of codes; 0 if that would not pay. */
static uint32
count_cells(const Counting *counting, const FilterReader *readers, uint64 matches)
{
	uint64 limit = Min(matches * CELLS_PER_MATCH,
	                   Min((uint64) work_mem * 1024 / 2, MaxAllocSize) / sizeof(Cell));
	uint64 cells = 1;

	for (int i = 0; i < counting->wanted_count && cells <= limit; i++)
		cells *= readers[counting->wanted[i]].codes;
	return cells <= limit ? (uint32) cells : 0;
}

static void
fill_histogram(const Counting *counting, FilterReader *readers, const uint64 *bits, Cell *cells,
               uint32 cell_count)
{
	Segment *segment = readers->segment;
	StoredArray *arrays = palloc(counting->wanted_count * sizeof(StoredArray));
	uint32 rows[BATCH_ROWS];
	uint32 numbers[BATCH_ROWS];
	uint32 codes[BATCH_ROWS];
	uint32 word = 0;

	for (int i = 0; i < counting->wanted_count; i++)
		filter_open_codes(&readers[counting->wanted[i]], &arrays[i]);
	for (int count; (count = bitmap_list(bits, &word, segment->rows, rows, BATCH_ROWS)) > 0;)
	{
		CHECK_FOR_INTERRUPTS();
		stored_array_gather(segment, &arrays[0], rows, count, numbers);
		for (int i = 1; i < counting->wanted_count; i++)
		{
			stored_array_gather(segment, &arrays[i], rows, count, codes);
			for (int j = 0; j < count; j++)
				numbers[j] = numbers[j] * readers[counting->wanted[i]].codes + codes[j];
		}
		for (int j = 0; j < count; j++)
		{
			segment_require(segment, numbers[j] < cell_count, "a filter column's code is invalid");
			cells[numbers[j]] = (Cell){cells[numbers[j]].count + 1, rows[j]};
		}
	}
}

static void
count_visible(Counting *counting, Segment *segment, FilterReader *readers, const uint64 *bits)
{
	uint64 matches = pg_popcount((const char *) bits, (int) bitmap_bytes(segment->rows));
	uint32 cell_count = count_cells(counting, readers, matches);

	if (matches > 0 && counting->wanted_count == 0)
		add_rows_like(counting, readers, 0, (int64) matches);
	else if (cell_count > 0)
	{
		Cell *cells = palloc0(cell_count * sizeof(Cell));

		fill_histogram(counting, readers, bits, cells, cell_count);
		for (const Cell *cell = cells; cell < cells + cell_count; cell++)
			if (cell->count > 0)
				add_rows_like(counting, readers, cell->row, cell->count);
	}
	else
		for (uint32 row = 0; (row = bitmap_next(bits, row, segment->rows)) < segment->rows; row++)
			add_rows_like(counting, readers, row, 1);
}

static void
count_segment(Counting *counting, Segment *segment)
{
	SegmentFilters *filters = filters_open(counting->conditions->filters, segment);
	bool recheck;
	uint64 *bits = conditions_select(counting->conditions, segment, filters, &recheck);

	if (bits != NULL && recheck)
		for (uint32 row = 0; (row = bitmap_next(bits, row, segment->rows)) < segment->rows; row++)
			add_if_visible(counting, segment_tid(segment, row));
	else if (bits != NULL)
	{
		visibility_clear_hidden(counting->visibility, segment, bits);
		count_visible(counting, segment, filters->readers, bits);
	}
	segment_release(segment);
}

static void
count_log(Counting *counting, View *view, const Run *run)
{
	Conditions *conditions = counting->conditions;
	LogReader reader;
	PendingRow row;

	for (log_reader_init(&reader, view, run); log_reader_next(&reader, &row);)
	{
		if (!conditions_hold(conditions, row))
			continue;
		if (conditions->recheck || conditions->methods->only_filters)
			add_if_visible(counting, row.tid);
		else if (visibility_sees(counting->visibility, row.tid, true))
		{
			for (int i = 0; i < counting->wanted_count; i++)
				set_value(counting, i,
				          columns_pick_value(counting->columns, counting->wanted[i], row.filters));
			counting->counter->add_rows(counting->counter, counting->values, counting->nulls, 1);
		}
	}
}

static void
count_view(Counting *counting, View *view)
{
	const Directory *directory = view->directory;
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve run", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller;

	counting->columns = counting->conditions->filters->columns;
	for (int i = 0; i < counting->columns->filter_count; i++)
		if (counting->counter->columns >> counting->columns->filters[i].column & 1)
		{
			vector_init(&counting->rooms[counting->wanted_count]);
			counting->wanted[counting->wanted_count++] = i;
		}
	caller = MemoryContextSwitchTo(memory);
	for (const Run *run = directory->runs.items;
	     run < directory->runs.items + directory->runs.count; run++)
	{
		if (run->entry.state == RUN_SEGMENT)
			count_segment(counting, segment_open(view, run));
		else if (run->entry.state == RUN_LOG)
			count_log(counting, view, run);
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(caller);
}

void
count_matches(Relation index, const ScanRequest *request, Counter *counter)
{
	Counting counting = {.counter = counter};
	View *view;

	/* First, so that a writer whose row the view lacks is sure to meet the lock. */
	PredicateLockRelation(request->table, request->snapshot);
	PredicateLockRelation(index, request->snapshot);
	pgstat_count_index_scan(index);
	view = format_open_view(index, request->snapshot);
	counting.conditions = conditions_create(view, request->keys, request->key_count);
	counting.visibility = visibility_begin(request->table, request->snapshot, view);
	if (counting.conditions != NULL)
		count_view(&counting, view);
	counter->fetches += counting.visibility->fetches;
	visibility_end(counting.visibility);
	view_close(view);
}
