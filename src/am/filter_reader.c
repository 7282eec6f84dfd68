/*
 * filter_reader.c
 *	  Reads the arrays of STREAM_FILTERS a chunk at a time.
 */
#include "postgres.h"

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
	FilterReader *readers = palloc(columns->filter_count * sizeof(FilterReader));
	Stream *stream = &segment->streams[STREAM_FILTERS];
	uint32 rows = segment->rows;

	for (int i = 0; i < columns->filter_count; i++)
	{
		FilterReader *reader = &readers[i];
		StoredFilter stored;
		uint64 offset;

		stream_read(stream, stream->length - (columns->filter_count - i) * sizeof(stored),
		            sizeof(stored), &stored);
		segment_require(segment, stored.non_nulls <= rows && stored.codes <= MAX_CODES,
		                "a filter column has too many values");
		reader->segment = segment;
		reader->column = &columns->filters[i];
		reader->non_nulls = stored.non_nulls;
		reader->codes = stored.codes;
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

void
stored_array_gather(Segment *segment, const StoredArray *array, const uint32 *numbers, int count,
                    uint32 *results)
{
	Stream *stream = &segment->streams[STREAM_FILTERS];
	uint32 width = array->width;

	for (int i = 0; i < count;)
	{
		uint64 offset = array->offset + (uint64) numbers[i] * width;
		const char *first = stream_slice(stream, offset, width).bytes;
		uint32 from = numbers[i];
		uint64 at_hand = stream_has_at_hand(stream, offset, width)
		                     ? (stream->window_start + stream->window_length - offset) / width
		                     : 1;

		for (; i < count && numbers[i] - from < at_hand; i++)
			results[i] =
				bits_unpack(first + (size_t) (numbers[i] - from) * width, 0, (int) (8 * width));
	}
}

static inline uint64
array_end(const StoredArray *array)
{
	return array->offset + (uint64) array->count * array->width;
}

static Slice
read_from_list(Segment *segment, StoredArray *offsets, uint32 number)
{
	uint32 start;
	uint32 end;

	memcpy(&start, stored_array_element(segment, offsets, number), sizeof(start));
	memcpy(&end, stored_array_element(segment, offsets, number + 1), sizeof(end));
	return stream_slice(&segment->streams[STREAM_FILTERS], array_end(offsets) + start, end - start);
}

Slice
filter_read_value(FilterReader *reader, uint32 row)
{
	Segment *segment = reader->segment;

	if (reader->non_nulls < segment->rows &&
	    filter_ordinal_of_row(reader, row) >= reader->non_nulls)
		return (Slice){NULL, 0};
	if (reader->column->length > 0)
		return (Slice){stored_array_element(segment, &reader->values, row), reader->values.width};
	return read_from_list(segment, &reader->values, row);
}

NullableDatum
filter_read_datum(FilterReader *reader, uint32 row)
{
	return filter_value_nullable(reader->column, filter_read_value(reader, row), &reader->room);
}

void
filter_open_codes(FilterReader *reader, StoredArray *codes)
{
	uint32 rows = reader->segment->rows;
	uint32 bytes = 0;

	if (reader->column->length < 0)
		memcpy(&bytes, stored_array_element(reader->segment, &reader->values, rows), sizeof(bytes));
	place_array(codes, array_end(&reader->values) + bytes, reader->codes > 0 ? rows : 0,
	            filter_number_width(Max(reader->codes, 1) - 1));
}

ElementReader *
filter_open_elements(FilterReader *reader)
{
	ElementReader *elements = palloc(sizeof(ElementReader));
	Segment *segment = reader->segment;
	StoredElements stored;
	StoredArray codes;
	uint64 offset;

	filter_open_codes(reader, &codes);
	stream_read(&segment->streams[STREAM_FILTERS], array_end(&codes), sizeof(stored), &stored);
	segment_require(segment, stored.distinct <= stored.entries && stored.entries < PG_UINT32_MAX,
	                "a filter column has too many elements");
	elements->distinct = stored.distinct;
	offset = place_array(&elements->starts, array_end(&codes) + sizeof(stored), stored.distinct + 1,
	                     sizeof(uint32));
	offset =
		place_array(&elements->entries, offset, stored.entries, filter_number_width(segment->rows));
	place_array(&elements->offsets, offset, stored.distinct + 1, sizeof(uint32));
	return elements;
}

Slice
filter_read_element(FilterReader *reader, ElementReader *elements, uint32 number)
{
	return read_from_list(reader->segment, &elements->offsets, number);
}

Slice
filters_read_row(const Columns *columns, FilterReader *readers, uint32 row, StringInfo room)
{
	resetStringInfo(room);
	for (int i = 0; i < columns->filter_count; i++)
		filter_value_append(room, filter_read_value(&readers[i], row));
	return (Slice){room->data, room->len};
}
