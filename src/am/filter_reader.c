/*
 * filter_reader.c
 *	  Reads the arrays of STREAM_FILTERS a chunk at a time.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/filter_reader.h"

/* Returns where it ends. */
static uint64
place_array(StoredArray *array, uint64 offset, uint32 count, uint32 width)
{
	array->offset = offset;
	array->count = count;
	array->width = width;
	array->first = array->loaded = 0;
	return offset + (uint64) count * width;
}

FilterReader *
filter_readers_open(const Columns *columns, Segment *segment)
{
	FilterReader *readers = palloc0(columns->filter_count * sizeof(FilterReader));
	Stream *stream = &segment->streams[STREAM_FILTERS];
	uint32 rows = segment->rows;

	for (int i = 0; i < columns->filter_count; i++)
	{
		FilterReader *reader = &readers[i];
		StoredFilter stored;
		uint64 offset;

		stream_read(stream, stream->length - (columns->filter_count - i) * sizeof(stored),
		            sizeof(stored), &stored);
		segment_require(segment, stored.non_nulls <= rows, "a filter column has too many values");
		reader->segment = segment;
		reader->column = &columns->filters[i];
		reader->non_nulls = stored.non_nulls;
		offset = place_array(&reader->ordinals, stored.offset, rows, filter_number_width(rows));
		offset = place_array(&reader->rows, offset, rows, filter_number_width(rows));
		if (reader->column->length > 0)
			place_array(&reader->values, offset, rows, reader->column->length);
		else
			place_array(&reader->values, offset, rows + 1, sizeof(uint32));
		vector_init(&reader->room);
	}
	return readers;
}

void
stored_array_load(Segment *segment, StoredArray *array, uint32 number)
{
	uint32 elements = ARRAY_CHUNK_BYTES / array->width;
	uint32 first = number - number % elements;

	segment_require(segment, number < array->count, "a row number is too large");
	elements = Min(elements, array->count - first);
	array->loaded = 0;
	stream_read(&segment->streams[STREAM_FILTERS], array->offset + (uint64) first * array->width,
	            (size_t) elements * array->width, array->chunk);
	array->first = first;
	array->loaded = elements;
}

Slice
filter_read_value(FilterReader *reader, uint32 row)
{
	Segment *segment = reader->segment;
	StoredArray *values = &reader->values;
	uint32 start;
	uint32 end;

	if (reader->non_nulls < segment->rows &&
	    filter_ordinal_of_row(reader, row) >= reader->non_nulls)
		return (Slice){NULL, 0};
	if (reader->column->length > 0)
		return (Slice){stored_array_element(segment, values, row), values->width};
	memcpy(&start, stored_array_element(segment, values, row), sizeof(start));
	memcpy(&end, stored_array_element(segment, values, row + 1), sizeof(end));
	return stream_slice(&segment->streams[STREAM_FILTERS],
	                    values->offset + (uint64) values->count * values->width + start,
	                    end - start);
}

NullableDatum
filter_read_datum(FilterReader *reader, uint32 row)
{
	Slice value = filter_read_value(reader, row);

	return value.bytes != NULL
	           ? (NullableDatum){.value = filter_value_datum(reader->column, value, &reader->room)}
	           : (NullableDatum){.isnull = true};
}

Slice
filters_read_row(const Columns *columns, FilterReader *readers, uint32 row, StringInfo room)
{
	resetStringInfo(room);
	for (int i = 0; i < columns->filter_count; i++)
		filter_value_append(room, filter_read_value(&readers[i], row));
	return (Slice){room->data, room->len};
}

void
filter_check(FilterReader *reader)
{
	Datum previous = 0;
	ByteVector rooms[2];
	FmgrInfo compare;

	vector_init(&rooms[0]);
	vector_init(&rooms[1]);
	filter_comparison(reader->column, InvalidOid, &compare);
	for (uint32 ordinal = 0; ordinal < reader->segment->rows; ordinal++)
	{
		uint32 row = filter_row_at_ordinal(reader, ordinal);
		Datum value;

		CHECK_FOR_INTERRUPTS();
		segment_require(reader->segment, filter_ordinal_of_row(reader, row) == ordinal,
		                "a filter column's ordinals do not match its rows");
		if (ordinal >= reader->non_nulls)
			continue;
		value =
			filter_value_datum(reader->column, filter_read_value(reader, row), &rooms[ordinal % 2]);
		segment_require(reader->segment,
		                ordinal == 0 ||
		                    DatumGetInt32(FunctionCall2Coll(&compare, reader->column->collation,
		                                                    previous, value)) <= 0,
		                "a filter column is out of order");
		previous = value;
	}
}
