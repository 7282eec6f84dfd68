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
		segment_require(segment,
		                stored.non_nulls <= rows && stored.dense_ranges <= MAX_DENSE_RANGES,
		                "a filter column has too many values");
		reader->segment = segment;
		reader->column = &columns->filters[i];
		reader->non_nulls = stored.non_nulls;
		reader->codes = stored.codes;
		reader->dense_ranges = stored.dense_ranges;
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

static uint64
list_end(Segment *segment, StoredArray *offsets)
{
	uint32 bytes;

	memcpy(&bytes, stored_array_element(segment, offsets, offsets->count - 1), sizeof(bytes));
	return array_end(offsets) + bytes;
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
	place_array(codes,
	            reader->column->length < 0 ? list_end(reader->segment, &reader->values)
	                                       : array_end(&reader->values),
	            reader->codes > 0 ? reader->segment->rows : 0,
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

void
filter_open_list(FilterReader *reader, ElementReader *elements, RowList *list)
{
	size_t bytes = reader->dense_ranges * sizeof(DenseRange);
	StoredArray codes;
	uint64 offset;

	list->reader = reader;
	list->rows = elements != NULL ? &elements->entries : &reader->rows;
	if (reader->dense_ranges == 0)
		return;
	filter_open_codes(reader, &codes);
	offset = elements != NULL ? list_end(reader->segment, &elements->offsets) : array_end(&codes);
	stream_read(&reader->segment->streams[STREAM_FILTERS], offset, bytes, list->dense);
	list->bitmaps = offset + bytes;
}

static inline bool
lies_within(DenseRange dense, uint32 first, uint32 end)
{
	return first <= dense.first && dense.first < dense.end && dense.end <= end;
}

uint32
row_list_count_sparse(const RowList *list, uint32 first, uint32 end)
{
	uint32 count = end - first;

	for (uint32 i = 0; i < list->reader->dense_ranges; i++)
		if (lies_within(list->dense[i], first, end))
			count -= Min(list->dense[i].end - list->dense[i].first, count);
	return count;
}

static void
add_sparse(RowList *list, uint32 first, uint32 end, uint64 *bits)
{
	for (; first < end; first++)
		bitmap_set(bits, filter_read_number(list->reader, list->rows, first));
}

static void
add_dense(RowList *list, uint32 number, uint64 *bits)
{
	Segment *segment = list->reader->segment;
	size_t words = bitmap_bytes(segment->rows) / sizeof(uint64);
	uint64 offset = list->bitmaps + number * bitmap_bytes(segment->rows);

	for (size_t done = 0; done < words;)
	{
		Stream *stream = &segment->streams[STREAM_FILTERS];
		uint64 at = offset + done * sizeof(uint64);
		size_t count = Min(Max(stream_window(stream, at).length / sizeof(uint64), 1), words - done);
		const char *stored = stream_slice(stream, at, count * sizeof(uint64)).bytes;

		for (size_t i = 0; i < count; i++)
			bits[done + i] |= load_le64(stored + i * sizeof(uint64));
		done += count;
	}
	segment_require(segment, segment->rows % 64 == 0 || bits[words - 1] >> segment->rows % 64 == 0,
	                "a filter column's bitmap is invalid");
}

void
row_list_add(RowList *list, uint32 first, uint32 end, uint64 *bits)
{
	for (uint32 i = 0; i < list->reader->dense_ranges; i++)
		if (lies_within(list->dense[i], first, end))
		{
			add_sparse(list, first, list->dense[i].first, bits);
			add_dense(list, i, bits);
			first = list->dense[i].end;
		}
	add_sparse(list, first, end, bits);
}

Slice
filters_read_row(const Columns *columns, FilterReader *readers, uint32 row, StringInfo room)
{
	resetStringInfo(room);
	for (int i = 0; i < columns->filter_count; i++)
		filter_value_append(room, filter_read_value(&readers[i], row));
	return (Slice){room->data, room->len};
}
