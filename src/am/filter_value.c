/*
 * filter_value.c
 *	  Turns filter values into bytes and back.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "access/nbtree.h"
#include "access/tupmacs.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "am/filter_value.h"
#include "kernel/bytes.h"
#include "store/page.h"
#include "text/charset.h"

/* The update script gives the operator families the operators of these types, and of enums. */
static const Oid filter_types[] = {INT2OID,   INT4OID,      INT8OID,        NUMERICOID,
                                   FLOAT4OID, FLOAT8OID,    BOOLOID,        UUIDOID,
                                   DATEOID,   TIMESTAMPOID, TIMESTAMPTZOID, TEXTOID};

bool
type_is_plain_filter(Oid type)
{
	for (size_t i = 0; i < lengthof(filter_types); i++)
		if (type == filter_types[i])
			return true;
	return false;
}

bool
type_is_searched(Oid type)
{
	return type == TEXTOID ||
	       !(type == ANYELEMENTOID || type == ANYARRAYOID || type == ANYENUMOID ||
	         type == VARCHAROID || type_is_plain_filter(type));
}

typedef struct ArrayShape
{
	int dimensions;
	int sizes[MAXDIM];
	int lower_bounds[MAXDIM];
	uint64 count;
	Slice elements;
} ArrayShape;

static void
append_varint(StringInfo out, uint64 value)
{
	uint8 bytes[VARINT_MAX_BYTES];

	appendBinaryStringInfo(out, (char *) bytes, (int) (varint_put(bytes, value) - bytes));
}

static inline void
require(const FilterColumn *filter, bool holds)
{
	if (unlikely(!holds))
		report_corruption(filter->index, InvalidBlockNumber, "a row's filter values are invalid");
}

static inline uint64
take_varint(const FilterColumn *filter, Slice *bytes, uint64 limit)
{
	const uint8 *at = (const uint8 *) bytes->bytes;
	uint64 value = 0;

	require(filter, varint_get(&at, at + bytes->length, &value) && value <= limit);
	*bytes = slice_from(*bytes, (const char *) at - bytes->bytes);
	return value;
}

void
filter_value_append(StringInfo list, Slice value)
{
	append_varint(list, value.bytes != NULL ? value.length + 1 : 0);
	if (value.bytes != NULL)
		append_slice(list, value);
}

static void
append_array(StringInfo list, const FilterColumn *element, ArrayType *array)
{
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	StringInfoData bytes;
	NullableDatum value;

	initStringInfo(&bytes);
	append_varint(&bytes, ARR_NDIM(array));
	for (int i = 0; i < ARR_NDIM(array); i++)
	{
		append_varint(&bytes, ARR_DIMS(array)[i]);
		append_varint(&bytes, (uint32) ARR_LBOUND(array)[i]);
	}
	while (array_iterate(iterator, &value.value, &value.isnull))
		filter_value_append_datum(&bytes, element, value);
	filter_value_append(list, (Slice){bytes.data, bytes.len});
	array_free_iterator(iterator);
	pfree(bytes.data);
}

void
filter_value_append_datum(StringInfo list, const FilterColumn *filter, NullableDatum value)
{
	Datum stored;

	if (value.isnull)
		filter_value_append(list, (Slice){NULL, 0});
	else if (filter->element != NULL)
		append_array(list, filter->element, DatumGetArrayTypeP(value.value));
	else if (filter->length < 0)
		filter_value_append(list, text_slice(PG_DETOAST_DATUM_PACKED(value.value)));
	else if (filter->by_value)
	{
		store_att_byval(&stored, value.value, filter->length);
		filter_value_append(list, (Slice){(const char *) &stored, filter->length});
	}
	else
		filter_value_append(list, (Slice){DatumGetPointer(value.value), filter->length});
}

Slice
filter_value_take(const FilterColumn *filter, Slice *list)
{
	uint64 size = take_varint(filter, list, PG_UINT32_MAX);
	Slice value = {list->bytes, size - 1};

	if (size == 0)
		return (Slice){NULL, 0};
	require(filter, value.length <= list->length &&
	                    (filter->length < 0 || value.length == (size_t) filter->length));
	*list = slice_from(*list, value.length);
	return value;
}

static ArrayShape
read_shape(const FilterColumn *filter, Slice array)
{
	ArrayShape shape = {.dimensions = (int) take_varint(filter, &array, MAXDIM)};

	shape.count = shape.dimensions > 0;
	for (int i = 0; i < shape.dimensions; i++)
	{
		shape.sizes[i] = (int) take_varint(filter, &array, PG_INT32_MAX);
		shape.lower_bounds[i] = (int) (uint32) take_varint(filter, &array, PG_UINT32_MAX);
		shape.count *= shape.sizes[i];
		require(filter, shape.count <= array.length &&
		                    (int64) shape.lower_bounds[i] + shape.sizes[i] <= PG_INT32_MAX);
	}
	shape.elements = array;
	return shape;
}

Slice
filter_value_elements(const FilterColumn *filter, Slice array)
{
	return read_shape(filter, array).elements;
}

/* A constant length makes it one load. */
static inline Datum
datum_by_value(Slice value)
{
	Datum stored = 0;

	if (value.length == sizeof(Datum))
		return *(Datum *) memcpy(&stored, value.bytes, sizeof(Datum));
	if (value.length == sizeof(int32))
		return Int32GetDatum(*(int32 *) memcpy(&stored, value.bytes, sizeof(int32)));
	return value.length == 1
	           ? CharGetDatum(*value.bytes)
	           : Int16GetDatum(*(int16 *) memcpy(&stored, value.bytes, sizeof(int16)));
}

/* With bytes to spare, since a damaged numeric can be shorter than its own header. */
static inline size_t
room_for(Slice value)
{
	return MAXALIGN(VARHDRSZ + value.length + sizeof(uint64));
}

static inline Datum
datum_by_reference(const FilterColumn *filter, Slice value, uint8 *room)
{
	size_t header = filter->length < 0 ? VARHDRSZ : 0;

	memcpy(room + header, value.bytes, value.length);
	if (header > 0)
		SET_VARSIZE(room, header + value.length);
	return PointerGetDatum(room);
}

static Datum
array_datum(const FilterColumn *filter, Slice bytes, ByteVector *room)
{
	const FilterColumn *element = filter->element;
	ArrayShape shape = read_shape(filter, bytes);
	Datum *values = palloc_extended(shape.count * (sizeof(Datum) + sizeof(bool)), MCXT_ALLOC_HUGE);
	bool *nulls = (bool *) (values + shape.count);
	uint8 *next = vector_reserve(
		room, element->by_value ? 0 : bytes.length + shape.count * 3 * MAXIMUM_ALIGNOF);
	ArrayType *array;

	for (uint64 i = 0; i < shape.count; i++)
	{
		Slice value = filter_value_take(element, &shape.elements);

		nulls[i] = value.bytes == NULL;
		values[i] = nulls[i]            ? 0
		            : element->by_value ? datum_by_value(value)
		                                : datum_by_reference(element, value, next);
		next += element->by_value ? 0 : room_for(value);
	}
	array = construct_md_array(values, nulls, shape.dimensions, shape.sizes, shape.lower_bounds,
	                           element->declared_type, element->length, element->by_value,
	                           element->alignment);
	room->count = 0;
	bytes_append(room, array, VARSIZE(array));
	pfree(array);
	pfree(values);
	return PointerGetDatum(room->items);
}

Datum
filter_value_datum(const FilterColumn *filter, Slice value, ByteVector *room)
{
	require(filter, filter->length < 0 || value.length == (size_t) filter->length);
	if (filter->by_value)
		return datum_by_value(value);
	if (filter->element != NULL)
		return array_datum(filter, value, room);
	return datum_by_reference(filter, value, vector_reserve(room, room_for(value)));
}

void
filter_comparison(const FilterColumn *filter, Oid left, Oid right, FmgrInfo *compare)
{
	Oid function = get_opfamily_proc(filter->family, OidIsValid(left) ? left : filter->type,
	                                 OidIsValid(right) ? right : filter->type, BTORDER_PROC);

	if (!OidIsValid(function))
		elog(ERROR, "no comparison of types %u and %u in operator family %u", left, right,
		     filter->family);
	fmgr_info(function, compare);
}
