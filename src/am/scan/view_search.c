/*
 * view_search.c
 *	  Goes through a view's runs one after another, unless an order is asked for.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/memutils.h"

#include "am/scan/boosted_search.h"
#include "am/scan/column_search.h"
#include "am/scan/ordered_search.h"
#include "am/scan/view_search.h"
#include "am/stored_text.h"
#include "compat.h"
#include "store/log_reader.h"

struct Search
{
	View *view;
	bool holds_texts;
	Ordered *ordered;
	Boosted *boosted;
	ColumnSearch *by_column;
	ByteVector *rooms; /* for each column's value; NULL until needed */
	Conditions *conditions;
	MemoryContext run_memory;

	/* The run in hand, if any. */
	size_t next_run;
	SegmentRows rows;
	LogReader *log;
	PendingRow pending;
};

Search *
search_begin(View *view, const ScanRequest *request)
{
	Search *search = palloc0(sizeof(Search));

	search->view = view;
	search->holds_texts = format_of(view->index)->holds_texts;
	search->run_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve run", ALLOCSET_DEFAULT_SIZES);

	/* Every distance from NULL is NULL, so any order will do for that. */
	if (request->order.kind == ORDER_BY_COLUMN)
		search->by_column = column_search_begin(view, request);
	else if (request->order.kind == ORDER_NONE || (request->order.distance.sk_flags & SK_ISNULL))
		search->conditions = conditions_create(view, request->keys, request->key_count);
	else if (request->order.kind == ORDER_BY_DISTANCE)
		search->ordered = ordered_begin(view, request);
	else
		search->boosted = boosted_begin(view, request);
	return search;
}

static inline bool
next_in_run(Search *search, Match *match)
{
	if (search->rows.segment != NULL && conditions_next(search->conditions, &search->rows))
	{
		*match = (Match){.tid = segment_tid(search->rows.segment, search->rows.row),
		                 .recheck = search->rows.recheck,
		                 .distance_is_null = true};
		return true;
	}
	while (search->log != NULL && log_reader_next(search->log, &search->pending))
		if (conditions_hold(search->conditions, search->pending))
		{
			*match = (Match){.tid = search->pending.tid,
			                 .recheck = search->conditions->recheck ||
			                            search->conditions->methods->only_filters,
			                 .pending = true,
			                 .distance_is_null = true};
			return true;
		}
	return false;
}

Slice
search_text(Search *search)
{
	MemoryContext caller;
	Slice text;

	if (!search->holds_texts ||
	    (search->log != NULL ? search->pending.value == NULL
	                         : segment_row_is_null(search->rows.segment, search->rows.row)))
		return (Slice){NULL, 0};
	if (search->log != NULL)
		return text_slice(search->pending.value);
	text = texts_row(search->rows.segment, search->rows.row);
	if (GetDatabaseEncoding() == PG_UTF8)
		return text;
	MemoryContextReset(search->conditions->row_memory);
	caller = MemoryContextSwitchTo(search->conditions->row_memory);
	text = charset_from_utf8(text);
	MemoryContextSwitchTo(caller);
	return text;
}

void
search_values(Search *search, uint32 wanted, Datum *values, bool *nulls)
{
	static const FilterColumn as_text = {.length = -1};
	const Columns *columns = search->conditions->filters->columns;

	if (unlikely(search->rooms == NULL))
	{
		MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(search));

		search->rooms = palloc((columns->filter_count + 1) * sizeof(ByteVector));
		for (int i = 0; i <= columns->filter_count; i++)
			vector_init(&search->rooms[i]);
		MemoryContextSwitchTo(caller);
	}
	for (int column = 0; column <= columns->filter_count; column++)
	{
		int number = columns_filter_number(columns, column);
		Slice value =
			(wanted >> column & 1) == 0   ? (Slice){NULL, 0}
			: column == columns->searched ? search_text(search)
			: search->log != NULL
				? columns_pick_value(columns, number, search->pending.filters)
				: filter_read_value(&search->rows.filters->readers[number], search->rows.row);

		nulls[column] = value.bytes == NULL;
		values[column] = nulls[column] ? 0
		                               : filter_value_datum(column == columns->searched
		                                                        ? &as_text
		                                                        : &columns->filters[number],
		                                                    value, &search->rooms[column]);
	}
}

void
search_end(Search *search)
{
	if (search->ordered != NULL)
		ordered_end(search->ordered);
	if (search->rows.segment != NULL)
		segment_release(search->rows.segment);
	search->rows.segment = NULL;
	search->log = NULL;
}

static bool
open_next_run(Search *search)
{
	const Run *run;

	search_end(search);
	if (search->conditions == NULL || search->next_run == search->view->directory->runs.count)
		return false;
	run = &search->view->directory->runs.items[search->next_run++];
	MemoryContextReset(search->run_memory);
	if (run->entry.state == RUN_SEGMENT)
		search->rows = conditions_open(search->conditions, segment_open(search->view, run));
	else if (run->entry.state == RUN_LOG)
	{
		search->log = palloc(sizeof(LogReader));
		log_reader_init(search->log, search->view, run);
	}
	return true;
}

bool
search_next(Search *search, Match *match)
{
	MemoryContext caller = MemoryContextSwitchTo(search->run_memory);
	bool found;

	if (search->ordered != NULL)
		found = ordered_next(search->ordered, match);
	else if (search->boosted != NULL)
		found = boosted_next(search->boosted, match);
	else if (search->by_column != NULL)
		found = column_search_next(search->by_column, match);
	else
		do
			found = next_in_run(search, match);
		while (!found && open_next_run(search));
	MemoryContextSwitchTo(caller);
	return found;
}
