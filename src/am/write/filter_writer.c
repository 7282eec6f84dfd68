/*
 * filter_writer.c
 *	  Writes STREAM_FILTERS, one column at a time.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/sortsupport.h"

#include "am/filter_reader.h"
#include "am/write/filter_writer.h"
#include "compat.h"
#include "text/word_table.h"

#define USUAL_VALUE_BYTES 16

/* In a smaller segment, any number of rows is quickly listed. */
#define MIN_ROWS_FOR_BITMAPS 256

/* To invert an array takes about this much memory for each of its bytes, if all elements differ. */
#define ARRAY_MEMORY_PER_BYTE 12

typedef struct SortedRow
{
	Datum value;
	uint32 row;
} SortedRow;

/* Rows with equal values keep their order, so that the rows of one tenant are read in order. */
static inline int
compare_rows(const SortedRow *a, const SortedRow *b, SortSupport support)
{
	int order =
		a->value == b->value ? 0 : ApplySortComparator(a->value, false, b->value, false, support);

	return order != 0 ? order : (a->row > b->row) - (a->row < b->row);
}

#define ST_SORT sort_rows
#define ST_ELEMENT_TYPE SortedRow
#define ST_COMPARE_ARG_TYPE SortSupportData
#define ST_COMPARE(a, b, support) compare_rows(a, b, support)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

struct FilterWriter
{
	const Columns *columns;
	ByteVector values; /* each row's, end to end */
	size_t array_bytes;
	uint32 rows;
};

typedef VECTOR(DenseRange) DenseRanges;

/* Distinct values, numbered in the order of their first use. */
typedef struct Dictionary
{
	word_table_hash *numbers;
	VECTOR(Slice) values;
} Dictionary;

FilterWriter *
filter_writer_create(const Columns *columns)
{
	FilterWriter *filters = palloc0(sizeof(FilterWriter));

	filters->columns = columns;
	vector_init(&filters->values);
	return filters;
}

void
filter_writer_add(FilterWriter *filters, Slice values)
{
	bytes_append(&filters->values, values.bytes, values.length);
	filters->rows++;
	for (int i = 0; i < filters->columns->filter_count; i++)
		if (filters->columns->filters[i].element != NULL)
			filters->array_bytes += columns_pick_value(filters->columns, i, values).length;
}

size_t
filter_writer_memory(const FilterWriter *filters)
{
	return 2 * filters->values.count + filters->array_bytes * ARRAY_MEMORY_PER_BYTE +
	       filters->rows * (sizeof(SortedRow) + sizeof(uint32));
}

size_t
filter_writer_usual_row_memory(int filter_count)
{
	return (size_t) filter_count * USUAL_VALUE_BYTES + sizeof(SortedRow) + sizeof(uint32);
}

/* One column's value of the next row. */
static Slice
take_value(const Columns *columns, const FilterColumn *wanted, Slice *rest)
{
	Slice found = {NULL, 0};

	for (const FilterColumn *filter = columns->filters;
	     filter < columns->filters + columns->filter_count; filter++)
	{
		Slice value = filter_value_take(filter, rest);

		found = filter == wanted ? value : found;
	}
	return found;
}

static SortedRow
sortable(const FilterColumn *filter, Slice value, uint32 number)
{
	ByteVector room = {0};

	if (!filter->by_value)
		vector_init(&room);
	return (SortedRow){filter_value_datum(filter, value, &room), number};
}

static void
sort_values(const FilterColumn *filter, SortedRow *sorted, size_t count)
{
	SortSupportData support = {.ssup_cxt = CurrentMemoryContext,
	                           .ssup_collation = filter->collation};

	PrepareSortSupportFromOrderingOp(
		get_opfamily_member(filter->family, filter->type, filter->type, BTLessStrategyNumber),
		&support);
	sort_rows(sorted, count, &support);
}

/* Returns how many are not NULL. */
static uint32
sort_column(const FilterWriter *filters, const FilterColumn *filter, SortedRow *sorted)
{
	Slice rest = bytes_slice(&filters->values);
	uint32 non_nulls = 0;

	for (uint32 row = 0, end = filters->rows; row < filters->rows; row++)
	{
		Slice value = take_value(filters->columns, filter, &rest);

		if (value.bytes == NULL)
			sorted[--end].row = row;
		else
			sorted[non_nulls++] =
				filter->element != NULL ? (SortedRow){0, row} : sortable(filter, value, row);
	}
	if (filter->element == NULL)
		sort_values(filter, sorted, non_nulls);
	return non_nulls;
}

static void
write_number(Writer *writer, uint32 number, uint32 width)
{
	uint8 bytes[sizeof(uint64)];

	store_le64(bytes, number);
	writer_append(writer, bytes, width);
}

static void
write_order(const SortedRow *sorted, uint32 rows, Writer *writer)
{
	uint32 *ordinals = palloc_extended(rows * sizeof(uint32), MCXT_ALLOC_HUGE);

	for (uint32 ordinal = 0; ordinal < rows; ordinal++)
		ordinals[sorted[ordinal].row] = ordinal;
	for (uint32 row = 0; row < rows; row++)
		write_number(writer, ordinals[row], filter_number_width(rows));
	for (uint32 ordinal = 0; ordinal < rows; ordinal++)
		write_number(writer, sorted[ordinal].row, filter_number_width(rows));
	pfree(ordinals);
}

static void
write_offsets(const FilterWriter *filters, const FilterColumn *filter, Writer *writer)
{
	Slice rest = bytes_slice(&filters->values);
	uint32 offset = 0;

	if (filters->values.count > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("filter values are too large to be indexed"));
	writer_append(writer, &offset, sizeof(offset));
	for (uint32 row = 0; row < filters->rows; row++)
	{
		offset += take_value(filters->columns, filter, &rest).length;
		writer_append(writer, &offset, sizeof(offset));
	}
}

static void
write_values(const FilterWriter *filters, const FilterColumn *filter, Writer *writer)
{
	Slice zeroes = {palloc0(Max(filter->length, 0)), Max(filter->length, 0)};
	Slice rest = bytes_slice(&filters->values);

	for (uint32 row = 0; row < filters->rows; row++)
	{
		Slice value = take_value(filters->columns, filter, &rest);

		value = value.bytes != NULL ? value : zeroes;
		writer_append(writer, value.bytes, value.length);
	}
}

/* For ranges of a list of rows. Returns how many it has written. */
static uint16
write_dense_ranges(const DenseRanges *ranges, const uint32 *list, uint32 rows, Writer *writer)
{
	size_t count = rows >= MIN_ROWS_FOR_BITMAPS ? Min(ranges->count, MAX_DENSE_RANGES) : 0;
	uint64 *bits = palloc(bitmap_bytes(rows));

	writer_append(writer, ranges->items, count * sizeof(DenseRange));
	for (const DenseRange *range = ranges->items; range < ranges->items + count; range++)
	{
		memset(bits, 0, bitmap_bytes(rows));
		for (uint32 i = range->first; i < range->end; i++)
			bitmap_set(bits, list[i]);
		for (size_t word = 0; word < bitmap_bytes(rows) / sizeof(uint64); word++)
			store_le64(&bits[word], bits[word]);
		writer_append(writer, bits, bitmap_bytes(rows));
	}
	return (uint16) count;
}

static void
note_if_dense(DenseRanges *ranges, uint32 first, uint32 end, uint32 rows)
{
	if (end - first > rows / LISTED_SHARE)
		*vector_add(ranges) = (DenseRange){first, end};
}

/* Rows with the same bytes are together, but for types in which other bytes can be equal too. */
static uint16
write_common_values(const FilterColumn *filter, const SortedRow *sorted, uint32 non_nulls,
                    uint32 rows, Writer *writer)
{
	uint32 *list = palloc_extended(rows * sizeof(uint32), MCXT_ALLOC_HUGE);
	DenseRanges ranges;
	uint32 first = 0;

	vector_init(&ranges);
	for (uint32 ordinal = 0; ordinal < rows; ordinal++)
		list[ordinal] = sorted[ordinal].row;
	for (uint32 end = 1; end <= non_nulls; end++)
		if (end == non_nulls ||
		    !datumIsEqual(sorted[first].value, sorted[end].value, filter->by_value, filter->length))
		{
			note_if_dense(&ranges, first, end, rows);
			first = end;
		}
	note_if_dense(&ranges, non_nulls, rows, rows);
	return write_dense_ranges(&ranges, list, rows, writer);
}

static Dictionary
dictionary_create(void)
{
	Dictionary dictionary = {.numbers = word_table_create(CurrentMemoryContext, 64, NULL)};

	vector_init(&dictionary.values);
	return dictionary;
}

static uint32
dictionary_number(Dictionary *dictionary, Slice value)
{
	bool found;
	TableWord *entry = word_table_insert(dictionary->numbers, value, &found);

	if (!found)
	{
		entry->number = (uint32) dictionary->values.count;
		*vector_add(&dictionary->values) = value;
	}
	return entry->number;
}

/* Returns how many there are. Values that most rows have to themselves are not worth any. */
static uint16
write_codes(const FilterWriter *filters, const FilterColumn *filter, Writer *writer)
{
	uint16 *codes = palloc_extended(filters->rows * sizeof(uint16), MCXT_ALLOC_HUGE);
	Dictionary dictionary = dictionary_create();
	Slice rest = bytes_slice(&filters->values);

	for (uint32 row = 0; row < filters->rows; row++)
	{
		Slice value = take_value(filters->columns, filter, &rest);

		CHECK_FOR_INTERRUPTS();
		codes[row] = value.bytes != NULL ? (uint16) (dictionary_number(&dictionary, value) + 1) : 0;
		if (dictionary.values.count >= Min(MAX_CODES - 1, filters->rows / 2))
			return 0;
	}
	for (uint32 row = 0; row < filters->rows; row++)
		write_number(writer, codes[row], filter_number_width((uint32) dictionary.values.count));
	return (uint16) (dictionary.values.count + 1);
}

/* An element's number in the dictionary and its row, in turns. */
static Uint32Vector
list_elements(const FilterWriter *filters, const FilterColumn *filter, Dictionary *dictionary)
{
	Slice rest = bytes_slice(&filters->values);
	Uint32Vector pairs;

	vector_init(&pairs);
	for (uint32 row = 0; row < filters->rows; row++)
	{
		Slice array = take_value(filters->columns, filter, &rest);

		for (Slice list = array.bytes != NULL ? filter_value_elements(filter, array) : array;
		     list.length > 0;)
		{
			Slice element = filter_value_take(filter->element, &list);

			CHECK_FOR_INTERRUPTS();
			if (element.bytes == NULL)
				continue;
			*vector_add(&pairs) = dictionary_number(dictionary, element);
			*vector_add(&pairs) = row;
		}
	}
	return pairs;
}

/* Each element's first entry, and then the entries, which it returns. */
static uint32 *
write_entries(const Uint32Vector *pairs, const SortedRow *sorted, StoredElements stored,
              uint32 rows, DenseRanges *dense, Writer *writer)
{
	uint32 *next =
		palloc_extended(stored.distinct * sizeof(uint32), MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	uint32 *entries = palloc_extended(stored.entries * sizeof(uint32), MCXT_ALLOC_HUGE);
	uint32 start = 0;

	for (size_t i = 0; i < pairs->count; i += 2)
		next[pairs->items[i]]++;
	for (uint32 i = 0; i < stored.distinct; i++)
	{
		uint32 count = next[sorted[i].row];

		writer_append(writer, &start, sizeof(start));
		next[sorted[i].row] = start;
		note_if_dense(dense, start, start + count, rows);
		start += count;
	}
	writer_append(writer, &start, sizeof(start));
	for (size_t i = 0; i < pairs->count; i += 2)
		entries[next[pairs->items[i]]++] = pairs->items[i + 1];
	for (uint32 i = 0; i < stored.entries; i++)
		write_number(writer, entries[i], filter_number_width(rows));
	return entries;
}

/* Returns how many dense ranges it has written. */
static uint16
write_elements(const FilterWriter *filters, const FilterColumn *filter, Writer *writer)
{
	Dictionary dictionary = dictionary_create();
	Uint32Vector pairs = list_elements(filters, filter, &dictionary);
	StoredElements stored = {(uint32) dictionary.values.count, (uint32) (pairs.count / 2)};
	SortedRow *sorted = palloc_extended(stored.distinct * sizeof(SortedRow), MCXT_ALLOC_HUGE);
	uint32 offset = 0;
	const uint32 *entries;
	DenseRanges dense;

	vector_init(&dense);
	for (uint32 i = 0; i < stored.distinct; i++)
		sorted[i] = sortable(filter->element, dictionary.values.items[i], i);
	sort_values(filter->element, sorted, stored.distinct);
	writer_append(writer, &stored, sizeof(stored));
	entries = write_entries(&pairs, sorted, stored, filters->rows, &dense, writer);
	writer_append(writer, &offset, sizeof(offset));
	for (uint32 i = 0; i < stored.distinct; i++)
	{
		offset += dictionary.values.items[sorted[i].row].length;
		writer_append(writer, &offset, sizeof(offset));
	}
	for (uint32 i = 0; i < stored.distinct; i++)
		writer_append(writer, dictionary.values.items[sorted[i].row].bytes,
		              dictionary.values.items[sorted[i].row].length);
	return write_dense_ranges(&dense, entries, filters->rows, writer);
}

static StoredFilter
write_column(const FilterWriter *filters, const FilterColumn *filter, Writer *writer)
{
	SortedRow *sorted = palloc_extended(filters->rows * sizeof(SortedRow), MCXT_ALLOC_HUGE);
	StoredFilter stored = {writer_stream_length(writer),
	                       .non_nulls = sort_column(filters, filter, sorted)};

	write_order(sorted, filters->rows, writer);
	if (filter->length < 0)
		write_offsets(filters, filter, writer);
	write_values(filters, filter, writer);
	stored.codes = write_codes(filters, filter, writer);
	stored.dense_ranges =
		filter->element != NULL
			? write_elements(filters, filter, writer)
			: write_common_values(filter, sorted, stored.non_nulls, filters->rows, writer);
	return stored;
}

void
filter_writer_finish(FilterWriter *filters, Writer *writer)
{
	const Columns *columns = filters->columns;
	StoredFilter stored[INDEX_MAX_KEYS];
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve filter column", ALLOCSET_DEFAULT_SIZES);

	writer_start_stream(writer, STREAM_FILTERS);
	for (int i = 0; i < columns->filter_count; i++)
	{
		MemoryContext caller = MemoryContextSwitchTo(memory);

		stored[i] = write_column(filters, &columns->filters[i], writer);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(memory);
	}
	writer_append(writer, stored, columns->filter_count * sizeof(StoredFilter));
	MemoryContextDelete(memory);
}
