/*
 * filters.c
 *	  Decides for each segment which filters list their rows, and which are tested on the matches.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/scan/filters.h"

/* A key with more arguments starts by testing values. To look one up costs about so many tests. */
#define MANY_ARGUMENTS 128
#define TESTS_PER_LOOKUP 8

#define BATCH_ROWS 1024

#define foreach_key(key, filters) \
	for (FilterKey * (key) = (filters)->keys.items; \
	     (key) < (filters)->keys.items + (filters)->keys.count; (key)++)

Filters *
filters_create(Relation index)
{
	Filters *filters = palloc(sizeof(Filters));

	filters->columns = columns_of(index);
	vector_init(&filters->keys);
	return filters;
}

bool
filters_add_key(Filters *filters, const ScanKeyData *key)
{
	if (filter_key_init(vector_add(&filters->keys), filters->columns, key))
		return true;
	filters->keys.count--;
	return false;
}

bool
filters_hold(Filters *filters, Slice values)
{
	foreach_key (key, filters)
		if (!filter_key_holds(key, columns_pick_value(filters->columns, key->filter, values)))
			return false;
	return true;
}

static bool
test_row(SegmentFilters *opened, FilterTest *test, uint32 row)
{
	if (test->key != NULL && test->tests_left-- == 0)
	{
		MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(opened));

		test->ranges = filter_find_ranges(test->reader, test->key);
		test->key = NULL;
		MemoryContextSwitchTo(caller);
	}
	return test->key != NULL
	           ? filter_key_holds(test->key, filter_read_value(test->reader, row))
	           : ranges_contain(&test->ranges, filter_ordinal_of_row(test->reader, row));
}

bool
filters_test_row(void *segment_filters, uint32 row)
{
	SegmentFilters *opened = segment_filters;

	for (FilterTest *test = opened->tests; test < opened->tests + opened->test_count; test++)
		if (!test_row(opened, test, row))
			return false;
	return true;
}

static void
test_rows(SegmentFilters *opened, FilterTest *test, uint64 *bits)
{
	Segment *segment = test->reader->segment;
	uint32 rows[BATCH_ROWS];
	uint32 ordinals[BATCH_ROWS];
	uint32 word = 0;

	for (int count; (count = bitmap_list(bits, &word, segment->rows, rows, BATCH_ROWS)) > 0;)
	{
		bool by_value = test->key != NULL;

		CHECK_FOR_INTERRUPTS();
		if (!by_value)
			stored_array_gather(segment, &test->reader->ordinals, rows, count, ordinals);
		for (int i = 0; i < count; i++)
		{
			bool holds = by_value ? test_row(opened, test, rows[i])
			                      : ranges_contain(&test->ranges, ordinals[i]);

			bits[rows[i] / 64] &= ~((uint64) !holds << rows[i] % 64);
		}
	}
}

void
filters_test_rows(SegmentFilters *filters, uint64 *rows)
{
	for (int i = 0; i < filters->test_count; i++)
		test_rows(filters, &filters->tests[i], rows);
}

static void
keep_listed(SegmentFilters *opened, uint64 *bits, uint64 count, uint32 rows)
{
	if (opened->bits != NULL)
	{
		bitmap_intersect(bits, opened->bits, rows);
		pfree(opened->bits);
	}
	opened->bits = bits;
	opened->listed_rows = (uint32) Min(opened->listed_rows, count);
	opened->has_no_rows |= count == 0;
}

/*
 * False if that would take too long. After some listed rows, tests are quicker unless they are
 * many.
 */
static bool
list_rows(SegmentFilters *opened, FilterTest *test, uint32 rows)
{
	const OrdinalRange *end = test->ranges.items + test->ranges.count;
	uint32 sparse = 0;
	uint64 *bits;
	RowList list;

	if (test->key != NULL || test->reader->column->element != NULL)
		return false;
	filter_open_list(test->reader, NULL, &list);
	for (const OrdinalRange *range = test->ranges.items; range < end; range++)
		sparse += row_list_count_sparse(&list, range->first, range->end);
	if (sparse > Min(rows / LISTED_SHARE, opened->listed_rows))
		return false;
	bits = palloc0(bitmap_bytes(rows));
	for (const OrdinalRange *range = test->ranges.items; range < end; range++)
		row_list_add(&list, range->first, range->end, bits);
	keep_listed(opened, bits, ranges_count(&test->ranges), rows);
	return true;
}

static uint32
rows_left_by(const FilterTest *test)
{
	return test->key != NULL ? PG_UINT32_MAX : ranges_count(&test->ranges);
}

static int
compare_tests(const void *a, const void *b)
{
	return (rows_left_by(a) > rows_left_by(b)) - (rows_left_by(a) < rows_left_by(b));
}

static bool
has_elements_to_go_by(const FilterKey *key)
{
	return key->strategy == STRATEGY_HAS_ANY ||
	       (key->strategy == STRATEGY_HAS_ALL && key->count > 0);
}

static void
add_keys_of_column(SegmentFilters *opened, Filters *filters, int filter)
{
	FilterReader *reader = &opened->readers[filter];
	uint32 rows = reader->segment->rows;
	FilterTest test = {.reader = reader};

	vector_init(&test.ranges);
	*vector_add(&test.ranges) = (OrdinalRange){0, rows};
	foreach_key (key, filters)
	{
		bool is_for_array = (STRATEGY_BIT(key->strategy) & ARRAY_STRATEGIES) != 0;

		if (key->filter != filter)
			continue;
		if (has_elements_to_go_by(key))
		{
			uint64 count;
			uint64 *bits = filter_find_arrays(reader, key, &count);

			keep_listed(opened, bits, count, rows);
		}
		else if (is_for_array || key->count > MANY_ARGUMENTS)
			opened->tests[opened->test_count++] =
				(FilterTest){reader, .key = key,
			                 .tests_left = is_for_array ? PG_UINT64_MAX
			                                            : (uint64) key->count * TESTS_PER_LOOKUP};
		else
			test.ranges = ranges_intersect(test.ranges, filter_find_ranges(reader, key));
	}
	opened->has_no_rows |= test.ranges.count == 0;
	if (ranges_count(&test.ranges) < rows)
		opened->tests[opened->test_count++] = test;
}

SegmentFilters *
filters_open(Filters *filters, Segment *segment)
{
	SegmentFilters *opened = palloc0(sizeof(SegmentFilters));
	int kept = 0;

	opened->readers = filter_readers_open(filters->columns, segment);
	opened->tests = palloc(filters->keys.count * sizeof(FilterTest));
	opened->listed_rows = segment->rows;
	for (int i = 0; i < filters->columns->filter_count && !opened->has_no_rows; i++)
		add_keys_of_column(opened, filters, i);
	if (opened->has_no_rows || opened->test_count == 0)
		return opened;
	qsort(opened->tests, opened->test_count, sizeof(FilterTest), compare_tests);
	for (int i = 0; i < opened->test_count; i++)
		if (!list_rows(opened, &opened->tests[i], segment->rows))
			opened->tests[kept++] = opened->tests[i];
	opened->test_count = kept;

	/* Few rows are tested at once, which can leave far fewer to be searched. */
	if (opened->bits != NULL && opened->listed_rows <= segment->rows / LISTED_SHARE)
	{
		filters_test_rows(opened, opened->bits);
		opened->test_count = 0;
	}
	return opened;
}
