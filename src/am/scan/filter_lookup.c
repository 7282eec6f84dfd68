/*
 * filter_lookup.c
 *	  Looks a key's arguments up by binary search, among a column's values or its arrays' elements.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/timestamp.h"

#include "am/scan/filter_lookup.h"

/* No zone has ever moved its clocks by more than a day. */
#define CLOCK_CHANGE_SECONDS ((int64) 2 * SECS_PER_DAY)

/* Values in their order: a column's by ordinal, or else its distinct elements. */
typedef struct Sorted
{
	FilterReader *reader;
	ElementReader *elements;
	FilterKey *key;
} Sorted;

static int
compare_at(const Sorted *sorted, uint32 position, Datum argument)
{
	FilterReader *reader = sorted->reader;
	NullableDatum value =
		sorted->elements != NULL
			? filter_value_nullable(reader->column->element,
	                                filter_read_element(reader, sorted->elements, position),
	                                &reader->room)
			: filter_read_datum(reader, filter_row_at_ordinal(reader, position));

	segment_require(reader->segment, !value.isnull, "a filter column is out of order");
	return filter_key_compare(sorted->key, value.value, argument);
}

/* The first position whose value is greater than the argument, or with or_equal no less. */
static uint32
first_above(const Sorted *sorted, Datum argument, bool or_equal)
{
	uint32 low = 0;
	uint32 high = sorted->elements != NULL ? sorted->elements->distinct : sorted->reader->non_nulls;

	CHECK_FOR_INTERRUPTS();
	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;

		if (compare_at(sorted, middle, argument) >= (or_equal ? 0 : 1))
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static OrdinalRange
range_of_argument(const Sorted *sorted, Strategy strategy, Datum argument)
{
	return (OrdinalRange){
		strategy_takes(strategy, -1) ? 0
									 : first_above(sorted, argument, strategy_takes(strategy, 0)),
		strategy_takes(strategy, 1) ? sorted->reader->non_nulls
									: first_above(sorted, argument, !strategy_takes(strategy, 0))};
}

/*
 * A timestamp is compared with a timestamptz by the session's time zone. Where the clocks go
 * forward, a later timestamp can be an earlier moment, so the column's order is no guide there.
 */
static bool
is_near_clock_change(TimestampTz moment)
{
	pg_time_t from = timestamptz_to_time_t(moment) - CLOCK_CHANGE_SECONDS;
	pg_time_t change;
	long offsets[2];
	int is_summer[2];

	return !TIMESTAMP_NOT_FINITE(moment) &&
	       pg_next_dst_boundary(&from, &offsets[0], &is_summer[0], &change, &offsets[1],
	                            &is_summer[1], session_timezone) > 0 &&
	       change <= from + 2 * CLOCK_CHANGE_SECONDS;
}

/* Tests each value that lies near the argument. */
static void
add_ranges_by_value(const Sorted *sorted, TimestampTz moment, OrdinalRanges *ranges)
{
	Strategy strategy = sorted->key->strategy;
	TimestampTz margin = CLOCK_CHANGE_SECONDS * USECS_PER_SEC;
	uint32 first = first_above(sorted, TimestampTzGetDatum(moment - margin), true);
	uint32 end = first_above(sorted, TimestampTzGetDatum(moment + margin), false);

	if (strategy_takes(strategy, -1))
		*vector_add(ranges) = (OrdinalRange){0, first};
	if (strategy_takes(strategy, 1))
		*vector_add(ranges) = (OrdinalRange){end, sorted->reader->non_nulls};
	for (uint32 ordinal = first; ordinal < end; ordinal++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!strategy_takes(strategy, compare_at(sorted, ordinal, TimestampTzGetDatum(moment))))
			continue;
		if (ranges->count > 0 && vector_last(ranges)->end == ordinal)
			vector_last(ranges)->end++;
		else
			*vector_add(ranges) = (OrdinalRange){ordinal, ordinal + 1};
	}
}

static int
compare_ranges(const void *a, const void *b)
{
	return (((const OrdinalRange *) a)->first > ((const OrdinalRange *) b)->first) -
	       (((const OrdinalRange *) a)->first < ((const OrdinalRange *) b)->first);
}

OrdinalRanges
filter_find_ranges(FilterReader *reader, FilterKey *key)
{
	Strategy strategy = key->strategy;
	Sorted sorted = {reader, NULL, key};
	OrdinalRanges ranges;
	size_t kept = 0;

	vector_init(&ranges);
	if (strategy == 0)
		*vector_add(&ranges) = key->wants_null
		                           ? (OrdinalRange){reader->non_nulls, reader->segment->rows}
		                           : (OrdinalRange){0, reader->non_nulls};
	for (int i = 0; i < key->count; i++)
	{
		if (key->depends_on_zone && is_near_clock_change(DatumGetTimestampTz(key->arguments[i])))
			add_ranges_by_value(&sorted, DatumGetTimestampTz(key->arguments[i]), &ranges);
		else
			*vector_add(&ranges) = range_of_argument(&sorted, strategy, key->arguments[i]);
	}
	qsort(ranges.items, ranges.count, sizeof(OrdinalRange), compare_ranges);
	for (const OrdinalRange *range = ranges.items; range < ranges.items + ranges.count; range++)
		if (kept > 0 && range->first <= ranges.items[kept - 1].end)
			ranges.items[kept - 1].end = Max(ranges.items[kept - 1].end, range->end);
		else if (range->first < range->end)
			ranges.items[kept++] = *range;
	ranges.count = kept;
	return ranges;
}

/* Returns how many entries it has. */
static uint32
add_rows_with(const Sorted *sorted, RowList *list, Datum element, uint64 *rows)
{
	Segment *segment = sorted->reader->segment;
	ElementReader *elements = sorted->elements;
	OrdinalRange equal = range_of_argument(sorted, STRATEGY_EQUAL, element);
	uint32 first = stored_array_number(segment, &elements->starts, equal.first);
	uint32 end = stored_array_number(segment, &elements->starts, equal.end);

	row_list_add(list, first, end, rows);
	return end - Min(first, end);
}

uint64 *
filter_find_arrays(FilterReader *reader, FilterKey *key, uint64 *count)
{
	Sorted sorted = {reader, filter_open_elements(reader), key};
	uint32 rows = reader->segment->rows;
	uint64 *found = palloc0(bitmap_bytes(rows));
	RowList list;

	filter_open_list(reader, sorted.elements, &list);
	*count = 0;
	for (int i = 0; i < key->count && !key->never_holds; i++)
		if (i == 0 || key->strategy == STRATEGY_HAS_ANY)
			*count += add_rows_with(&sorted, &list, key->arguments[i], found);
		else if (*count > 0)
		{
			uint64 *others = palloc0(bitmap_bytes(rows));
			uint32 entries = add_rows_with(&sorted, &list, key->arguments[i], others);

			*count = Min(*count, entries);
			bitmap_intersect(found, others, rows);
			pfree(others);
		}
	return found;
}

OrdinalRanges
ranges_intersect(OrdinalRanges a, OrdinalRanges b)
{
	OrdinalRanges both;

	vector_init(&both);
	for (size_t i = 0, j = 0; i < a.count && j < b.count;)
	{
		OrdinalRange range = {Max(a.items[i].first, b.items[j].first),
		                      Min(a.items[i].end, b.items[j].end)};

		if (range.first < range.end)
			*vector_add(&both) = range;
		if (a.items[i].end == range.end)
			i++;
		else
			j++;
	}
	return both;
}

uint32
ranges_count(const OrdinalRanges *ranges)
{
	uint32 count = 0;

	for (size_t i = 0; i < ranges->count; i++)
		count += ranges->items[i].end - ranges->items[i].first;
	return count;
}
