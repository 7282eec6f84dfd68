/*
 * columns.c
 *	  Tells an index's searched column from its filters, and checks their types.
 */
#include "postgres.h"

#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "am/columns.h"
#include "am/format.h"
#include "compat.h"

int
columns_searched(Relation index)
{
	for (int column = 0; column < RelationGetNumberOfAttributes(index); column++)
		if (type_is_searched(index->rd_opcintype[column]))
			return column;
	ereport(ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
	        errmsg("index \"%s\" has no column that access method \"%s\" can search",
	               RelationGetRelationName(index), format_of(index)->name),
	        errhint("It can search %s.", format_of(index)->searched_types));
}

static bool
describe_type(Oid declared, FilterColumn *filter)
{
	Oid type = getBaseType(declared);
	const TypeCacheEntry *cached;

	/* Such as citext, which takes the operator class of text. */
	if (type == VARCHAROID || filter->index->rd_opcintype[filter->column] == TEXTOID)
		type = TEXTOID;
	filter->declared_type = declared;
	get_typlenbyvalalign(declared, &filter->length, &filter->by_value, &filter->alignment);
	if (!type_is_plain_filter(type) && !type_is_enum(type))
		return false;
	cached = lookup_type_cache(type, TYPECACHE_BTREE_OPFAMILY);
	filter->family = cached->btree_opf;
	filter->type = cached->btree_opintype;
	return true;
}

bool
columns_describe_filter(Relation index, int column, FilterColumn *filter)
{
	Oid type = TupleDescAttr(RelationGetDescr(index), column)->atttypid;
	FilterColumn *element;

	*filter = (FilterColumn){index, column, .collation = index->rd_indcollation[column]};
	if (column == columns_searched(index))
		return false;
	if (describe_type(type, filter))
		return true;
	type = get_base_element_type(type);
	filter->type = ANYARRAYOID;
	filter->element = element = memcpy(palloc(sizeof(FilterColumn)), filter, sizeof(FilterColumn));
	return OidIsValid(type) && describe_type(type, element);
}

Columns *
columns_of(Relation index)
{
	int count = RelationGetNumberOfAttributes(index);
	Columns *columns = palloc(sizeof(Columns) + count * sizeof(FilterColumn));

	columns->index = index;
	columns->searched = columns_searched(index);
	columns->filter_count = 0;
	for (int column = 0; column < count; column++)
		if (column != columns->searched &&
		    !columns_describe_filter(index, column, &columns->filters[columns->filter_count++]))
			ereport(
				ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("a column of type %s cannot be a filter in index \"%s\"",
			           format_type_be(TupleDescAttr(RelationGetDescr(index), column)->atttypid),
			           RelationGetRelationName(index)),
				errhint(
					"The first column that can be searched is. The others can be smallint, integer, bigint, numeric, real, double precision, boolean, uuid, date, timestamp, timestamptz, text, varchar, an enum, or an array of those."));
	return columns;
}

void
columns_resolve_types(Relation index)
{
	FilterColumn filter;

	for (int column = 0; column < RelationGetNumberOfAttributes(index); column++)
		if (index->rd_opcintype[column] == ANYELEMENTOID &&
		    columns_describe_filter(index, column, &filter))
			index->rd_opcintype[column] = filter.type == TEXTOID ? VARCHAROID : filter.type;
}

PendingRow
columns_form_row(const Columns *columns, ItemPointerData tid, const Datum *values,
                 const bool *nulls)
{
	PendingRow row = {.tid = tid,
	                  .value = nulls[columns->searched]
	                               ? NULL
	                               : (struct varlena *) DatumGetPointer(values[columns->searched])};
	StringInfoData filters;

	if (columns->filter_count == 0)
		return row;
	initStringInfo(&filters);
	for (const FilterColumn *filter = columns->filters;
	     filter < columns->filters + columns->filter_count; filter++)
		filter_value_append_datum(&filters, filter,
		                          (NullableDatum){values[filter->column], nulls[filter->column]});
	row.filters = (Slice){filters.data, filters.len};
	return row;
}

Slice
columns_pick_value(const Columns *columns, int filter, Slice values)
{
	for (int i = 0; i < filter; i++)
		filter_value_take(&columns->filters[i], &values);
	return filter_value_take(&columns->filters[filter], &values);
}

int
array_elements(Datum datum, Datum **elements, bool *has_null)
{
	ArrayType *array = DatumGetArrayTypeP(datum);
	int kept = 0;
	int16 length;
	bool by_value;
	char alignment;
	bool *nulls;
	int count;

	get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
	deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment, elements, &nulls,
	                  &count);
	for (int i = 0; i < count; i++)
		if (!nulls[i])
			(*elements)[kept++] =
				length == -1 ? PointerGetDatum(PG_DETOAST_DATUM((*elements)[i])) : (*elements)[i];
	if (has_null != NULL)
		*has_null = kept < count;
	return kept;
}
