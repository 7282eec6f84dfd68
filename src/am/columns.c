/*
 * columns.c
 *	  Checks the columns' types, and turns filter values into bytes and back.
 */
#include "postgres.h"

#include "access/nbtree.h"
#include "access/tupmacs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "am/columns.h"
#include "am/format.h"
#include "compat.h"

/* The update script gives the operator families the operators of these types, and of enums. */
static const Oid filter_types[] = {INT2OID,   INT4OID,      INT8OID,        NUMERICOID,
                                   FLOAT4OID, FLOAT8OID,    BOOLOID,        UUIDOID,
                                   DATEOID,   TIMESTAMPOID, TIMESTAMPTZOID, TEXTOID};

static bool
is_plain_filter_type(Oid type)
{
	for (size_t i = 0; i < lengthof(filter_types); i++)
		if (type == filter_types[i])
			return true;
	return false;
}

bool
type_is_searched(Oid type)
{
	return type == TEXTOID || !(type == ANYELEMENTOID || type == ANYENUMOID || type == VARCHAROID ||
	                            is_plain_filter_type(type));
}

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

bool
columns_describe_filter(Relation index, int column, FilterColumn *filter)
{
	Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(index), column);
	Oid type = index->rd_opcintype[column] == TEXTOID ? TEXTOID : getBaseType(attribute->atttypid);
	const TypeCacheEntry *cached;

	type = type == VARCHAROID ? TEXTOID : type;
	if (column == columns_searched(index) || !(is_plain_filter_type(type) || type_is_enum(type)))
		return false;
	cached = lookup_type_cache(type, TYPECACHE_BTREE_OPFAMILY);
	*filter = (FilterColumn){column,
	                         attribute->attlen,
	                         attribute->attbyval,
	                         index->rd_indcollation[column],
	                         cached->btree_opf,
	                         cached->btree_opintype};
	return true;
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
					"The first column that can be searched is. The others can be smallint, integer, bigint, numeric, real, double precision, boolean, uuid, date, timestamp, timestamptz, text, varchar or an enum."));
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

void
filter_value_append(StringInfo filters, Slice value)
{
	uint8 head[VARINT_MAX_BYTES];

	appendBinaryStringInfo(
		filters, (char *) head,
		(int) (varint_put(head, value.bytes != NULL ? value.length + 1 : 0) - head));
	if (value.bytes != NULL)
		append_slice(filters, value);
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
	{
		Datum value = values[filter->column];
		Datum stored;

		if (nulls[filter->column])
			filter_value_append(&filters, (Slice){NULL, 0});
		else if (filter->length < 0)
			filter_value_append(&filters, text_slice(PG_DETOAST_DATUM_PACKED(value)));
		else if (filter->by_value)
		{
			store_att_byval(&stored, value, filter->length);
			filter_value_append(&filters, (Slice){(const char *) &stored, filter->length});
		}
		else
			filter_value_append(&filters, (Slice){DatumGetPointer(value), filter->length});
	}
	row.filters = (Slice){filters.data, filters.len};
	return row;
}

Slice
filter_value_take(const Columns *columns, const FilterColumn *filter, Slice *filters)
{
	const uint8 *at = (const uint8 *) filters->bytes;
	const uint8 *end = at + filters->length;
	uint64 size;

	if (!varint_get(&at, end, &size) || size > (uint64) (end - at) + 1 ||
	    (size > 0 && filter->length > 0 && size - 1 != (uint64) filter->length))
		report_corruption(columns->index, InvalidBlockNumber, "a row's filter values are invalid");
	*filters = slice_from(*filters, (const char *) at - filters->bytes + Max(size, 1) - 1);
	return size > 0 ? (Slice){(const char *) at, size - 1} : (Slice){NULL, 0};
}

Datum
filter_value_datum(const FilterColumn *filter, Slice value, ByteVector *room)
{
	size_t header = filter->length < 0 ? VARHDRSZ : 0;
	Datum stored = 0;

	/* A constant length makes it one load. */
	if (filter->by_value && filter->length == sizeof(Datum))
		return *(Datum *) memcpy(&stored, value.bytes, sizeof(Datum));
	if (filter->by_value && filter->length == sizeof(int32))
		return Int32GetDatum(*(int32 *) memcpy(&stored, value.bytes, sizeof(int32)));
	if (filter->by_value)
		return filter->length == 1
		           ? CharGetDatum(*value.bytes)
		           : Int16GetDatum(*(int16 *) memcpy(&stored, value.bytes, sizeof(int16)));

	/* With room to spare, since a damaged numeric can be shorter than its own header. */
	vector_reserve(room, header + value.length + sizeof(uint64));
	memcpy(room->items + header, value.bytes, value.length);
	if (header > 0)
		SET_VARSIZE(room->items, header + value.length);
	return PointerGetDatum(room->items);
}

void
filter_comparison(const FilterColumn *filter, Oid other_type, FmgrInfo *compare)
{
	Oid function =
		get_opfamily_proc(filter->family, filter->type,
	                      OidIsValid(other_type) ? other_type : filter->type, BTORDER_PROC);

	if (!OidIsValid(function))
		elog(ERROR, "no comparison of types %u and %u in operator family %u", filter->type,
		     other_type, filter->family);
	fmgr_info(function, compare);
}
