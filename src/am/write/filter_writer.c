/*
 * filter_writer.c
 *	  Writes STREAM_FILTERS, one column at a time.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/sortsupport.h"

#include "am/filter_reader.h"
#include "am/write/filter_writer.h"
#include "compat.h"

#define USUAL_VALUE_BYTES 16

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
	uint32 rows;
};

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
}

size_t
filter_writer_memory(const FilterWriter *filters)
{
	return 2 * filters->values.count + filters->rows * (sizeof(SortedRow) + sizeof(uint32));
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
		Slice value = filter_value_take(columns, filter, rest);

		found = filter == wanted ? value : found;
	}
	return found;
}

/* Returns how many are not NULL. */
static uint32
sort_column(const FilterWriter *filters, const FilterColumn *filter, SortedRow *sorted)
{
	SortSupportData support = {.ssup_cxt = CurrentMemoryContext,
	                           .ssup_collation = filter->collation};
	Slice rest = bytes_slice(&filters->values);
	uint32 non_nulls = 0;

	for (uint32 row = 0, end = filters->rows; row < filters->rows; row++)
	{
		Slice value = take_value(filters->columns, filter, &rest);
		ByteVector room = {0};

		if (value.bytes == NULL)
		{
			sorted[--end].row = row;
			continue;
		}
		if (!filter->by_value)
			vector_init(&room);
		sorted[non_nulls++] = (SortedRow){filter_value_datum(filter, value, &room), row};
	}
	PrepareSortSupportFromOrderingOp(
		get_opfamily_member(filter->family, filter->type, filter->type, BTLessStrategyNumber),
		&support);
	sort_rows(sorted, non_nulls, &support);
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
		SortedRow *sorted = palloc_extended(filters->rows * sizeof(SortedRow), MCXT_ALLOC_HUGE);

		stored[i] = (StoredFilter){writer_stream_length(writer),
		                           sort_column(filters, &columns->filters[i], sorted), 0};
		write_order(sorted, filters->rows, writer);
		if (columns->filters[i].length < 0)
			write_offsets(filters, &columns->filters[i], writer);
		write_values(filters, &columns->filters[i], writer);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(memory);
	}
	writer_append(writer, stored, columns->filter_count * sizeof(StoredFilter));
	MemoryContextDelete(memory);
}
