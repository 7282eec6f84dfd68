/*
 * filters.c
 *	  Finds each key's ranges of ordinals by binary search, and lists the rows of the narrowest
 *	  column.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "am/scan/filters.h"
#include "compat.h"

/* The rows are listed if a column leaves no more than one in this many. */
#define LISTED_SHARE 12

/* No zone has ever moved its clocks by more than a day. */
#define CLOCK_CHANGE_SECONDS ((int64) 2 * SECS_PER_DAY)

Filters *
filters_create(Relation index)
{
	Filters *filters = palloc(sizeof(Filters));

	filters->columns = columns_of(index);
	vector_init(&filters->keys);
	vector_init(&filters->room);
	return filters;
}

static void
take_elements(FilterKey *key, ArrayType *array)
{
	int16 length;
	bool by_value;
	char alignment;
	bool *nulls;
	int count;

	get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
	deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment, &key->arguments,
	                  &nulls, &count);
	for (int i = 0; i < count; i++)
		if (!nulls[i])
			key->arguments[key->count++] = key->arguments[i];
}

void
filters_add_key(Filters *filters, const ScanKeyData *key)
{
	FilterKey *added = vector_add(&filters->keys);

	*added = (FilterKey){.filter = columns_filter_number(filters->columns, key->sk_attno - 1),
	                     .wants_null = (key->sk_flags & SK_SEARCHNULL) != 0};
	if (key->sk_flags & (SK_SEARCHNULL | SK_SEARCHNOTNULL))
		return;
	added->strategy = key->sk_strategy;
	if ((STRATEGY_BIT(added->strategy) & FILTER_STRATEGIES) == 0)
		elog(ERROR, "strategy %d does not apply to a filter column", key->sk_strategy);
	filter_comparison(&filters->columns->filters[added->filter], key->sk_subtype, &added->compare);
	added->depends_on_zone = filters->columns->filters[added->filter].type == TIMESTAMPOID &&
	                         key->sk_subtype == TIMESTAMPTZOID;
	if (key->sk_flags & SK_SEARCHARRAY)
		take_elements(added, DatumGetArrayTypeP(key->sk_argument));
	else
	{
		added->arguments = palloc(sizeof(Datum));
		added->arguments[added->count++] = key->sk_argument;
	}
}

static inline int
compare_with(FilterKey *key, const FilterColumn *column, Datum value, Datum argument)
{
	return DatumGetInt32(FunctionCall2Coll(&key->compare, column->collation, value, argument));
}

static bool
takes_less(Strategy strategy)
{
	return strategy == STRATEGY_LESS || strategy == STRATEGY_LESS_OR_EQUAL;
}

static bool
takes_equal(Strategy strategy)
{
	return strategy != STRATEGY_LESS && strategy != STRATEGY_GREATER;
}

static bool
takes_greater(Strategy strategy)
{
	return strategy == STRATEGY_GREATER || strategy == STRATEGY_GREATER_OR_EQUAL;
}

static bool
takes_order(Strategy strategy, int order)
{
	return order < 0   ? takes_less(strategy)
	       : order > 0 ? takes_greater(strategy)
	                   : takes_equal(strategy);
}

static bool
key_holds(Filters *filters, FilterKey *key, Slice value)
{
	const FilterColumn *column = &filters->columns->filters[key->filter];
	Datum datum;

	if (key->strategy == 0 || value.bytes == NULL)
		return key->strategy == 0 && key->wants_null == (value.bytes == NULL);
	datum = filter_value_datum(column, value, &filters->room);
	for (int i = 0; i < key->count; i++)
		if (takes_order(key->strategy, compare_with(key, column, datum, key->arguments[i])))
			return true;
	return false;
}

bool
filters_hold(Filters *filters, Slice values)
{
	Slice each[INDEX_MAX_KEYS];

	for (int i = 0; filters->keys.count > 0 && i < filters->columns->filter_count; i++)
		each[i] = filter_value_take(filters->columns, &filters->columns->filters[i], &values);
	for (FilterKey *key = filters->keys.items; key < filters->keys.items + filters->keys.count;
	     key++)
		if (!key_holds(filters, key, each[key->filter]))
			return false;
	return true;
}

/* The first ordinal whose value is greater than the argument, or with or_equal no less. */
static uint32
first_ordinal_above(FilterReader *reader, FilterKey *key, Datum argument, bool or_equal)
{
	uint32 low = 0;
	uint32 high = reader->non_nulls;

	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;
		NullableDatum value = filter_read_datum(reader, filter_row_at_ordinal(reader, middle));

		segment_require(reader->segment, !value.isnull, "a filter column is out of order");
		if (compare_with(key, reader->column, value.value, argument) >= (or_equal ? 0 : 1))
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static int
compare_ranges(const void *a, const void *b)
{
	return (((const OrdinalRange *) a)->first > ((const OrdinalRange *) b)->first) -
	       (((const OrdinalRange *) a)->first < ((const OrdinalRange *) b)->first);
}

/* The ordinals that a key holds for with one argument, if the column's order agrees with it. */
static OrdinalRange
range_of_argument(FilterReader *reader, FilterKey *key, Datum argument)
{
	Strategy strategy = key->strategy;

	return (OrdinalRange){takes_less(strategy)
	                          ? 0
	                          : first_ordinal_above(reader, key, argument, takes_equal(strategy)),
	                      takes_greater(strategy)
	                          ? reader->non_nulls
	                          : first_ordinal_above(reader, key, argument, !takes_equal(strategy))};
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
add_ranges_by_value(FilterReader *reader, FilterKey *key, TimestampTz moment, OrdinalRanges *ranges)
{
	TimestampTz margin = CLOCK_CHANGE_SECONDS * USECS_PER_SEC;
	uint32 first = first_ordinal_above(reader, key, TimestampTzGetDatum(moment - margin), true);
	uint32 end = first_ordinal_above(reader, key, TimestampTzGetDatum(moment + margin), false);

	if (takes_less(key->strategy))
		*vector_add(ranges) = (OrdinalRange){0, first};
	if (takes_greater(key->strategy))
		*vector_add(ranges) = (OrdinalRange){end, reader->non_nulls};
	for (uint32 ordinal = first; ordinal < end; ordinal++)
	{
		Datum value = filter_read_datum(reader, filter_row_at_ordinal(reader, ordinal)).value;

		CHECK_FOR_INTERRUPTS();
		if (!takes_order(key->strategy,
		                 compare_with(key, reader->column, value, TimestampTzGetDatum(moment))))
			continue;
		if (ranges->count > 0 && vector_last(ranges)->end == ordinal)
			vector_last(ranges)->end++;
		else
			*vector_add(ranges) = (OrdinalRange){ordinal, ordinal + 1};
	}
}

static OrdinalRanges
ranges_of_key(FilterReader *reader, FilterKey *key)
{
	Strategy strategy = key->strategy;
	OrdinalRanges ranges;
	size_t kept = 0;

	vector_init(&ranges);
	if (strategy == 0)
		*vector_add(&ranges) = key->wants_null
		                           ? (OrdinalRange){reader->non_nulls, reader->segment->rows}
		                           : (OrdinalRange){0, reader->non_nulls};
	for (int i = 0; i < key->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (key->depends_on_zone && is_near_clock_change(DatumGetTimestampTz(key->arguments[i])))
			add_ranges_by_value(reader, key, DatumGetTimestampTz(key->arguments[i]), &ranges);
		else
			*vector_add(&ranges) = range_of_argument(reader, key, key->arguments[i]);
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

static OrdinalRanges
intersect(OrdinalRanges a, OrdinalRanges b)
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

static uint32
count_ordinals(const OrdinalRanges *ranges)
{
	uint32 count = 0;

	for (size_t i = 0; i < ranges->count; i++)
		count += ranges->items[i].end - ranges->items[i].first;
	return count;
}

bool
filters_test_row(void *segment_filters, uint32 row)
{
	SegmentFilters *opened = segment_filters;

	for (FilterTest *test = opened->tests; test < opened->tests + opened->test_count; test++)
	{
		uint32 ordinal = filter_ordinal_of_row(test->reader, row);
		const OrdinalRange *range = test->ranges.items;

		for (size_t left = test->ranges.count; left > 1; left -= left / 2)
			range += range[left / 2].first <= ordinal ? left / 2 : 0;
		if (ordinal - range->first >= range->end - range->first)
			return false;
	}
	return true;
}

/* Takes the first test off, and makes the others in the order of the rows. */
static void
list_rows(SegmentFilters *opened, uint32 rows)
{
	FilterTest *first = opened->tests++;

	opened->test_count--;
	opened->listed_rows = count_ordinals(&first->ranges);
	opened->bits = palloc0(bitmap_bytes(rows));
	for (const OrdinalRange *range = first->ranges.items;
	     range < first->ranges.items + first->ranges.count; range++)
		for (uint32 ordinal = range->first; ordinal < range->end; ordinal++)
			bitmap_set(opened->bits, filter_row_at_ordinal(first->reader, ordinal));
	for (uint32 row = 0;
	     opened->test_count > 0 && (row = bitmap_next(opened->bits, row, rows)) < rows; row++)
		if (!filters_test_row(opened, row))
			bitmap_clear(opened->bits, row);
	opened->test_count = 0;
}

static int
compare_tests(const void *a, const void *b)
{
	uint32 first = count_ordinals(&((const FilterTest *) a)->ranges);
	uint32 second = count_ordinals(&((const FilterTest *) b)->ranges);

	return (first > second) - (first < second);
}

SegmentFilters *
filters_open(Filters *filters, Segment *segment)
{
	SegmentFilters *opened = palloc0(sizeof(SegmentFilters));

	opened->readers = filter_readers_open(filters->columns, segment);
	opened->tests = palloc(filters->columns->filter_count * sizeof(FilterTest));
	for (int i = 0; i < filters->columns->filter_count && !opened->has_no_rows; i++)
	{
		FilterTest test = {.reader = &opened->readers[i]};

		vector_init(&test.ranges);
		*vector_add(&test.ranges) = (OrdinalRange){0, segment->rows};
		for (FilterKey *key = filters->keys.items; key < filters->keys.items + filters->keys.count;
		     key++)
			if (key->filter == i)
				test.ranges = intersect(test.ranges, ranges_of_key(test.reader, key));
		opened->has_no_rows = test.ranges.count == 0;
		if (count_ordinals(&test.ranges) < segment->rows)
			opened->tests[opened->test_count++] = test;
	}
	qsort(opened->tests, opened->test_count, sizeof(FilterTest), compare_tests);
	if (!opened->has_no_rows && opened->test_count > 0 &&
	    count_ordinals(&opened->tests->ranges) <= segment->rows / LISTED_SHARE)
		list_rows(opened, segment->rows);
	return opened;
}
