/*
 * columns.h
 *	  An index's columns: the one that is searched, and the filters.
 *
 * A row's filter values travel as one string. For each there is a varint, 0 for NULL and otherwise
 * one more than its length, and then its bytes: as in memory, but without a varlena's header.
 */
#ifndef SIEVE_AM_COLUMNS_H
#define SIEVE_AM_COLUMNS_H

#include "catalog/pg_type.h"
#include "utils/rel.h"

#include "store/pending.h"

typedef struct FilterColumn
{
	int column;   /* of the index, from 0 */
	int16 length; /* -1 for a varlena */
	bool by_value;
	Oid collation;

	/* Its order is that of this btree family. */
	Oid family;
	Oid type;
} FilterColumn;

typedef struct Columns
{
	Relation index;
	int searched;
	int filter_count;
	FilterColumn filters[FLEXIBLE_ARRAY_MEMBER];
} Columns;

/* Given the input type of a column's operator class. */
extern bool type_is_searched(Oid type);

/* The first whose operator class is not the filters'. Raises an error if there is none. */
extern int columns_searched(Relation index);

/* Raises an error if a column's type cannot be a filter. */
extern Columns *columns_of(Relation index);

/* False if the column is the searched one, or cannot be a filter. */
extern bool columns_describe_filter(Relation index, int column, FilterColumn *filter);

/*
 * The server prints the key of a violated exclusion constraint by its operator classes' types, and
 * the filters' class takes anyelement, which cannot be printed. This puts the columns' own types in
 * the index's cache entry instead, with varchar for text so that it is still known for a filter.
 */
extern void columns_resolve_types(Relation index);

/* From what the executor computed. The searched value may still be toasted. */
extern PendingRow columns_form_row(const Columns *columns, ItemPointerData tid, const Datum *values,
                                   const bool *nulls);

/* A value's bytes are NULL for SQL's NULL. */
extern void filter_value_append(StringInfo filters, Slice value);
extern Slice filter_value_take(const Columns *columns, const FilterColumn *filter, Slice *filters);

/* One that is passed by reference lies in the room, until that is used again. */
extern Datum filter_value_datum(const FilterColumn *filter, Slice value, ByteVector *room);

/* The btree comparison of the column with a value of that type, or of its own for InvalidOid. */
extern void filter_comparison(const FilterColumn *filter, Oid other_type, FmgrInfo *compare);

static inline int
columns_filter_number(const Columns *columns, int column)
{
	return column - (column > columns->searched);
}

static inline Oid
searched_type(Relation index)
{
	return index->rd_opcintype[columns_searched(index)];
}

#endif
