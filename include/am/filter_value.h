/*
 * filter_value.h
 *	  The bytes in which an index keeps the value of a filter column.
 *
 * A scalar is as in memory, but without a varlena's header. An array is varints for its number of
 * dimensions and for each one's size and lower bound, and then a list of its elements. In a list,
 * as of a row's filter values too, each has a varint before it: 0 for NULL, and otherwise one more
 * than its length.
 */
#ifndef SIEVE_AM_FILTER_VALUE_H
#define SIEVE_AM_FILTER_VALUE_H

#include "fmgr.h"
#include "utils/relcache.h"

#include "slice.h"

/* Enums and arrays can be filters too. */
extern bool type_is_plain_filter(Oid type);

/* Given the input type of a column's operator class. */
extern bool type_is_searched(Oid type);

typedef struct FilterColumn
{
	Relation index;
	int column;   /* of the index, from 0 */
	int16 length; /* -1 for a varlena */
	bool by_value;
	char alignment;
	Oid declared_type;
	Oid collation;

	/* A scalar's order is that of this btree family. */
	Oid family;
	Oid type;
	const struct FilterColumn *element; /* NULL unless it is an array */
} FilterColumn;

/* These three work on lists. A value's bytes are NULL for SQL's NULL. */
extern void filter_value_append(StringInfo list, Slice value);
extern void filter_value_append_datum(StringInfo list, const FilterColumn *filter,
                                      NullableDatum value);
extern Slice filter_value_take(const FilterColumn *filter, Slice *list);

/* One that is passed by reference lies in the room, until that is used again. */
extern Datum filter_value_datum(const FilterColumn *filter, Slice value, ByteVector *room);

/* The list of an array's elements. */
extern Slice filter_value_elements(const FilterColumn *filter, Slice array);

/* The btree comparison of two types in a scalar's family. InvalidOid stands for its own. */
extern void filter_comparison(const FilterColumn *filter, Oid left, Oid right, FmgrInfo *compare);

static inline NullableDatum
filter_value_nullable(const FilterColumn *filter, Slice value, ByteVector *room)
{
	return value.bytes != NULL ? (NullableDatum){.value = filter_value_datum(filter, value, room)}
	                           : (NullableDatum){.isnull = true};
}

#endif
