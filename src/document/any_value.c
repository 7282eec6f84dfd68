/*
 * any_value.c
 *	  Reads a polymorphic argument as a document, with the casts that the parser would have added.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "document/any_value.h"

/* The extension can be moved, but its types stay in the schema of its functions. */
static Oid
document_type(Oid own_function)
{
	return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("sieve_doc"),
	                       ObjectIdGetDatum(get_func_namespace(own_function)));
}

/* InvalidOid if the type needs no function to become text. */
static Oid
find_cast_to_text(Oid type, Oid argument_type)
{
	Oid function;
	CoercionPathType path = find_coercion_pathway(TEXTOID, type, COERCION_IMPLICIT, &function);

	if (path != COERCION_PATH_RELABELTYPE &&
	    (path != COERCION_PATH_FUNC || get_func_nargs(function) != 1))
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("cannot read a value of type %s as a document", format_type_be(argument_type)),
			errhint("Cast it to text, text[] or sieve_doc."));
	return function;
}

static Datum
apply_cast(Oid function, Datum value)
{
	return OidIsValid(function) ? OidFunctionCall1(function, value) : value;
}

static Document
document_of_elements(ArrayType *array, Oid cast)
{
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	Datum *elements = palloc(ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)) * sizeof(Datum));
	uint32 count = 0;
	Datum element;
	bool is_null;

	while (array_iterate(iterator, &element, &is_null))
		if (!is_null)
			elements[count++] = apply_cast(cast, element);
	array_free_iterator(iterator);
	return (Document){.elements = elements, .element_count = count};
}

Document
document_of_argument(FunctionCallInfo fcinfo, int argument)
{
	Oid type = get_fn_expr_argtype(fcinfo->flinfo, argument);
	Datum value = PG_GETARG_DATUM(argument);
	Oid cast;

	if (!OidIsValid(type))
		elog(ERROR, "could not determine the type of the value");
	type = getBaseType(type);
	if (type == document_type(fcinfo->flinfo->fn_oid))
		return document_of_doc(value);
	if (!type_is_array(type))
		return document_of_text(apply_cast(find_cast_to_text(type, type), value));
	cast = find_cast_to_text(get_element_type(type), type);
	return document_of_elements(DatumGetArrayTypeP(value), cast);
}
