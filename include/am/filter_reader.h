/*
 * filter_reader.h
 *	  A segment's filter columns.
 *
 * A row's *ordinal* is where it stands when the rows are sorted by a column, NULLs last. Arrays are
 * not sorted further. A comparison then holds for some ranges of ordinals. STREAM_FILTERS has, for
 * each column:
 *
 *	- each row's ordinal and then each ordinal's row, in as few bytes as the number of rows needs;
 *	- the values by row. Those of fixed length have zeroes for a NULL. Others are a *list*: the
 *	  uint32 offset of each and one more, and then their bytes;
 *	- if few values differ, each row's *code*: 0 for NULL, and the same number for the same bytes;
 *	- for an array, a StoredElements; for each distinct element and one more, the uint32 number of
 *	  its first entry; the entries, which are the rows that have it; and a list of those elements,
 *	  in order;
 *	- a DenseRange for each value or element that many rows have, and then a bitmap of each one's
 *	  rows, in little-endian words.
 *
 * It ends with a StoredFilter for each column.
 */
#ifndef SIEVE_AM_FILTER_READER_H
#define SIEVE_AM_FILTER_READER_H

#include "am/columns.h"

typedef struct StoredFilter
{
	uint64 offset;
	uint32 non_nulls;

	/* How many there are of each. Release 1.1 wrote none. */
	uint16 codes;
	uint16 dense_ranges;
} StoredFilter;

/* Of ordinals, or for an array of entries. */
typedef struct DenseRange
{
	uint32 first;
	uint32 end;
} DenseRange;

typedef struct StoredElements
{
	uint32 distinct;
	uint32 entries;
} StoredElements;

StaticAssertDecl(sizeof(StoredFilter) == 16 && sizeof(StoredElements) == 8 &&
                     sizeof(DenseRange) == 8,
                 "these layouts are stored on disk");

#define MAX_CODES PG_UINT16_MAX
#define MAX_DENSE_RANGES 64

/* Up to one row in this many are quickly set in a bitmap. More than that are dense. */
#define LISTED_SHARE 12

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
	uint32 codes;
	uint32 dense_ranges;
	StoredArray ordinals;
	StoredArray rows;
	StoredArray values; /* or their offsets */
	ByteVector room;
} FilterReader;

typedef struct ElementReader
{
	uint32 distinct;
	StoredArray starts;
	StoredArray entries;
	StoredArray offsets;
} ElementReader;

/* The rows by ordinal or by entry, whichever a column has its dense ranges in. */
typedef struct RowList
{
	FilterReader *reader;
	StoredArray *rows;
	uint64 bitmaps; /* where they start */
	DenseRange dense[MAX_DENSE_RANGES];
} RowList;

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
stored_array_number(Segment *segment, StoredArray *array, uint32 number)
{
	return bits_unpack(stored_array_element(segment, array, number), 0, (int) (8 * array->width));
}

/* The same for many ascending numbers, straight from the pages. The results are not checked. */
extern void stored_array_gather(Segment *segment, const StoredArray *array, const uint32 *numbers,
                                int count, uint32 *results);

/* An element that is a row or an ordinal. */
static inline uint32
filter_read_number(FilterReader *reader, StoredArray *array, uint32 number)
{
	uint32 value = stored_array_number(reader->segment, array, number);

	segment_require(reader->segment, value < reader->rows.count,
	                "a filter column's order is invalid");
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

/* All of a row's values, as a list of am/filter_value.h. */
extern Slice filters_read_row(const Columns *columns, FilterReader *readers, uint32 row,
                              StringInfo room);

/* The array is empty if the column has no codes. */
extern void filter_open_codes(FilterReader *reader, StoredArray *codes);

extern ElementReader *filter_open_elements(FilterReader *reader);

/* One of the distinct elements. It lasts until the stream is next read. */
extern Slice filter_read_element(FilterReader *reader, ElementReader *elements, uint32 number);

/* The elements are NULL for a scalar. */
extern void filter_open_list(FilterReader *reader, ElementReader *elements, RowList *list);

/* How many of a range's rows have to be read one by one. */
extern uint32 row_list_count_sparse(const RowList *list, uint32 first, uint32 end);

/* Sets the bits of a range's rows. */
extern void row_list_add(RowList *list, uint32 first, uint32 end, uint64 *bits);

/* Raises index_corrupted unless all the rest is what the values call for. */
extern void filter_check(FilterReader *reader);

/* For numbers up to that one. */
static inline uint32
filter_number_width(uint32 highest)
{
	return (bit_width(highest | 1) + 7) / 8;
}

#endif
