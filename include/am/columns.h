/*
 * columns.h
 *	  An index's columns: the one that is searched, and the filters.
 */
#ifndef SIEVE_AM_COLUMNS_H
#define SIEVE_AM_COLUMNS_H

#include "catalog/pg_type.h"
#include "utils/rel.h"

#include "am/filter_value.h"
#include "store/pending.h"

typedef struct Columns
{
	Relation index;
	int searched;
	int filter_count;
	FilterColumn filters[FLEXIBLE_ARRAY_MEMBER];
} Columns;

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

/* One filter's value, from the list of a row's. */
extern Slice columns_pick_value(const Columns *columns, int filter, Slice values);

/* An array's elements, detoasted and without its NULLs. Returns how many there are. */
extern int array_elements(Datum array, Datum **elements, bool *has_null);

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
