/*
 * filter_reader.h
 *	  A segment's filter columns.
 *
 * A row's *ordinal* is where it stands when the rows are sorted by a column, NULLs last. Any
 * condition on the column is then some ranges of ordinals. STREAM_FILTERS has, for each column:
 *each row's ordinal and then each ordinal's row, in as few bytes as the number of rows needs; for a
 * varlena, the uint32 offset of each row's value, and one more; and the values by row, with zeroes
 * for a NULL of fixed length. It ends with a StoredFilter for each column.
 */
#ifndef SIEVE_AM_FILTER_READER_H
#define SIEVE_AM_FILTER_READER_H

#include "am/columns.h"

typedef struct StoredFilter
{
	uint64 offset;
	uint32 non_nulls;
	uint32 unused;
} StoredFilter;

StaticAssertDecl(sizeof(StoredFilter) == 16, "this layout is stored on disk");

/* A copy of part of an array, since all of the arrays share one stream and so one pinned page. */
#define ARRAY_CHUNK_BYTES 512

typedef struct StoredArray
{
	uint64 offset;
	uint32 count;
	uint32 width;
	uint32 first; /* the elements in the chunk */
	uint32 loaded;
	char chunk[ARRAY_CHUNK_BYTES + sizeof(uint64)];
} StoredArray;

typedef struct FilterReader
{
	Segment *segment;
	const FilterColumn *column;
	uint32 non_nulls;
	StoredArray ordinals;
	StoredArray rows;
	StoredArray values; /* or their offsets */
	ByteVector room;
} FilterReader;

/* One for each filter column. */
extern FilterReader *filter_readers_open(const Columns *columns, Segment *segment);
extern void stored_array_load(Segment *segment, StoredArray *array, uint32 number);

static inline const char *
stored_array_element(Segment *segment, StoredArray *array, uint32 number)
{
	if (unlikely(number - array->first >= array->loaded))
		stored_array_load(segment, array, number);
	return array->chunk + (size_t) (number - array->first) * array->width;
}

static inline uint32
filter_read_number(FilterReader *reader, StoredArray *array, uint32 number)
{
	uint32 value = bits_unpack(stored_array_element(reader->segment, array, number), 0,
	                           (int) (8 * array->width));

	segment_require(reader->segment, value < array->count, "a filter column's order is invalid");
	return value;
}

static inline uint32
filter_ordinal_of_row(FilterReader *reader, uint32 row)
{
	return filter_read_number(reader, &reader->ordinals, row);
}

static inline uint32
filter_row_at_ordinal(FilterReader *reader, uint32 ordinal)
{
	return filter_read_number(reader, &reader->rows, ordinal);
}

/* Both last until the next is read. */
extern Slice filter_read_value(FilterReader *reader, uint32 row);
extern NullableDatum filter_read_datum(FilterReader *reader, uint32 row);

/* All of a row's values, in the form of am/columns.h. */
extern Slice filters_read_row(const Columns *columns, FilterReader *readers, uint32 row,
                              StringInfo room);

/* Raises index_corrupted unless the ordinals are those that the values call for. */
extern void filter_check(FilterReader *reader);

static inline uint32
filter_number_width(uint32 rows)
{
	return (bit_width(rows | 1) + 7) / 8;
}

#endif
