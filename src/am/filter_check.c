/*
 * filter_check.c
 *	  Verifies a filter column's order, codes and elements against its values.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/filter_reader.h"
#include "kernel/hash.h"

/* Takes values one at a time. */
typedef struct OrderCheck
{
	Segment *segment;
	const FilterColumn *column;
	FmgrInfo compare;
	ByteVector rooms[2];
	Datum previous;
	uint32 count;
} OrderCheck;

static OrderCheck
order_check_begin(Segment *segment, const FilterColumn *column)
{
	OrderCheck check = {.segment = segment, .column = column};

	vector_init(&check.rooms[0]);
	vector_init(&check.rooms[1]);
	filter_comparison(column, InvalidOid, InvalidOid, &check.compare);
	return check;
}

static void
order_check_next(OrderCheck *check, Slice bytes)
{
	Datum value = filter_value_datum(check->column, bytes, &check->rooms[check->count % 2]);

	segment_require(check->segment,
	                check->count++ == 0 ||
	                    DatumGetInt32(FunctionCall2Coll(&check->compare, check->column->collation,
	                                                    check->previous, value)) <= 0,
	                "a filter column is out of order");
	check->previous = value;
}

static void
check_ordinals(FilterReader *reader)
{
	const FilterColumn *element = reader->column->element;
	OrderCheck order =
		order_check_begin(reader->segment, element != NULL ? element : reader->column);

	for (uint32 ordinal = 0; ordinal < reader->segment->rows; ordinal++)
	{
		uint32 row = filter_row_at_ordinal(reader, ordinal);

		CHECK_FOR_INTERRUPTS();
		segment_require(reader->segment, filter_ordinal_of_row(reader, row) == ordinal,
		                "a filter column's ordinals do not match its rows");
		if (ordinal < reader->non_nulls && element == NULL)
			order_check_next(&order, filter_read_value(reader, row));
	}
}

static void
check_codes(FilterReader *reader)
{
	StoredArray codes;
	uint64 *digests;

	filter_open_codes(reader, &codes);
	digests = palloc0(reader->codes * sizeof(uint64));
	for (uint32 row = 0; row < codes.count; row++)
	{
		uint32 code = stored_array_number(reader->segment, &codes, row);
		Slice value = filter_read_value(reader, row);
		uint64 digest = value.bytes != NULL ? XXH3_64bits(value.bytes, value.length) | 1 : 2;

		CHECK_FOR_INTERRUPTS();
		segment_require(reader->segment,
		                code < reader->codes && (digests[code] == 0 || digests[code] == digest),
		                "a filter column's codes do not match its values");
		digests[code] = digest;
	}
}

/* Both sides add up a hash of each element with its row. */
static void
check_elements(FilterReader *reader)
{
	Segment *segment = reader->segment;
	ElementReader *elements = filter_open_elements(reader);
	OrderCheck order = order_check_begin(segment, reader->column->element);
	uint64 sum = 0;

	for (uint32 row = 0; row < segment->rows; row++)
	{
		Slice array = filter_read_value(reader, row);

		CHECK_FOR_INTERRUPTS();
		for (Slice list = array.bytes != NULL ? filter_value_elements(reader->column, array)
		                                      : array;
		     list.length > 0;)
		{
			Slice element = filter_value_take(reader->column->element, &list);
			uint64 digest = XXH3_64bits(element.bytes, element.length);

			sum += element.bytes != NULL ? XXH3_64bits_withSeed(&digest, sizeof(digest), row) : 0;
		}
	}
	for (uint32 i = 0; i < elements->distinct; i++)
	{
		Slice element = filter_read_element(reader, elements, i);
		uint64 digest = XXH3_64bits(element.bytes, element.length);
		uint32 end;

		CHECK_FOR_INTERRUPTS();
		order_check_next(&order, element);
		end = stored_array_number(segment, &elements->starts, i + 1);
		for (uint32 entry = stored_array_number(segment, &elements->starts, i); entry < end;
		     entry++)
			sum -= XXH3_64bits_withSeed(&digest, sizeof(digest),
			                            filter_read_number(reader, &elements->entries, entry));
	}
	segment_require(segment, sum == 0, "a filter column's elements do not match its arrays");
}

static void
check_dense_ranges(FilterReader *reader)
{
	size_t bytes = bitmap_bytes(reader->segment->rows);
	RowList list;

	filter_open_list(reader, reader->column->element != NULL ? filter_open_elements(reader) : NULL,
	                 &list);
	for (const DenseRange *range = list.dense; range < list.dense + reader->dense_ranges; range++)
	{
		uint64 *stored = palloc0(2 * bytes);
		uint64 *listed = stored + bytes / sizeof(uint64);

		row_list_add(&list, range->first, range->end, stored);
		for (uint32 i = range->first; i < range->end; i++)
			bitmap_set(listed, filter_read_number(reader, list.rows, i));
		segment_require(reader->segment, memcmp(stored, listed, bytes) == 0,
		                "a filter column's bitmap is invalid");
		pfree(stored);
	}
}

void
filter_check(FilterReader *reader)
{
	check_ordinals(reader);
	check_codes(reader);
	check_dense_ranges(reader);
	if (reader->column->element != NULL)
		check_elements(reader);
}
