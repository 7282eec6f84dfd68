/*
 * constructors.c
 *	  sieve_doc(), sieve_part() and the || operator.
 *
 * sieve_part() refuses a bad field or name, so it is not leakproof. Where those are constants that
 * it would accept, the planner calls sieve_valid_part() instead, which refuses nothing.
 */
#include "postgres.h"

#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "compat.h"
#include "document/document.h"
#include "own_function.h"

SQL_FUNCTION(sieve_doc);
SQL_FUNCTION(sieve_part);
SQL_FUNCTION(sieve_parts_of_array);
SQL_FUNCTION(sieve_valid_part);
SQL_FUNCTION(sieve_valid_parts_of_array);
SQL_FUNCTION(sieve_part_support);
SQL_FUNCTION(sieve_doc_concat);

Datum
sieve_doc(PG_FUNCTION_ARGS)
{
	DocumentBuilder builder;

	document_begin(&builder);
	for (Field field = 0; field < FIELD_COUNT; field++)
		if (!PG_ARGISNULL(field))
			document_add(&builder, (DocumentPart){.field = field,
			                                      .text = text_slice(PG_GETARG_TEXT_PP(field))});
	return document_finish(&builder);
}

/* All of a part but its text. */
static DocumentPart
read_part_arguments(FunctionCallInfo fcinfo)
{
	DocumentPart part = {.section =
	                         PG_ARGISNULL(2) ? NO_SECTION : text_slice(PG_GETARG_TEXT_PP(2))};

	if (PG_ARGISNULL(0))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
		        errmsg("the field of sieve_part cannot be null"), errhint(FIELD_NAMES_HINT));
	if (!field_from_name(text_slice(PG_GETARG_TEXT_PP(0)), &part.field))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown field \"%s\" in sieve_part", TextDatumGetCString(PG_GETARG_DATUM(0))),
			errhint(FIELD_NAMES_HINT));
	if (PG_NARGS() < 4 || PG_ARGISNULL(3))
		return part;
	part.name = text_slice(PG_GETARG_TEXT_PP(3));
	if (!part_name_is_valid(part.name))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("invalid name \"%s\" in sieve_part", TextDatumGetCString(PG_GETARG_DATUM(3))),
			errhint(PART_NAME_HINT));
	return part;
}

static DocumentPart
read_valid_part_arguments(FunctionCallInfo fcinfo)
{
	DocumentPart part = {.section =
	                         PG_ARGISNULL(2) ? NO_SECTION : text_slice(PG_GETARG_TEXT_PP(2))};

	if (PG_ARGISNULL(0) || !field_from_name(text_slice(PG_GETARG_TEXT_PP(0)), &part.field))
		part.field = FIELD_CONTENT;
	if (!PG_ARGISNULL(3) && part_name_is_valid(text_slice(PG_GETARG_TEXT_PP(3))))
		part.name = text_slice(PG_GETARG_TEXT_PP(3));
	return part;
}

/* A NULL body is left out, as in sieve_doc(), so that it does not take other parts with it. */
static Datum
make_parts(FunctionCallInfo fcinfo, DocumentPart part, Document (*document_of)(Datum))
{
	DocumentBuilder builder;

	document_begin(&builder);
	if (!PG_ARGISNULL(1))
	{
		Document body = document_of(PG_GETARG_DATUM(1));

		for (uint32 i = 0; i < document_part_count(body); i++)
		{
			part.text = document_part(body, i).text;
			document_add(&builder, part);
		}
	}
	return document_finish(&builder);
}

Datum
sieve_part(PG_FUNCTION_ARGS)
{
	return make_parts(fcinfo, read_part_arguments(fcinfo), document_of_text);
}

Datum
sieve_parts_of_array(PG_FUNCTION_ARGS)
{
	return make_parts(fcinfo, read_part_arguments(fcinfo), document_of_array);
}

Datum
sieve_valid_part(PG_FUNCTION_ARGS)
{
	return make_parts(fcinfo, read_valid_part_arguments(fcinfo), document_of_text);
}

Datum
sieve_valid_parts_of_array(PG_FUNCTION_ARGS)
{
	return make_parts(fcinfo, read_valid_part_arguments(fcinfo), document_of_array);
}

static bool
are_valid_constants(const Const *field, const Const *name)
{
	Field unused;

	return IsA(field, Const) && !field->constisnull &&
	       field_from_name(text_slice(DatumGetTextPP(field->constvalue)), &unused) &&
	       IsA(name, Const) &&
	       (name->constisnull || part_name_is_valid(text_slice(DatumGetTextPP(name->constvalue))));
}

Datum
sieve_part_support(PG_FUNCTION_ARGS)
{
	const SupportRequestSimplify *request = (const SupportRequestSimplify *) PG_GETARG_POINTER(0);
	Oid types[] = {TEXTOID, TEXTOID, TEXTOID, TEXTOID};
	FuncExpr *call;
	Oid *own_types;
	int count;

	if (!IsA(request, SupportRequestSimplify))
		PG_RETURN_POINTER(NULL);
	call = copyObject(request->fcall);
	if (list_length(call->args) < (int) lengthof(types))
		call->args = lappend(call->args, makeNullConst(TEXTOID, -1, call->inputcollid));
	get_func_signature(call->funcid, &own_types, &count);
	types[1] = own_types[1];
	call->funcid =
		own_function_beside(call->funcid, "sieve_valid_part", types, lengthof(types),
	                        types[1] == TEXTOID ? sieve_valid_part : sieve_valid_parts_of_array);
	PG_RETURN_POINTER(OidIsValid(call->funcid) &&
	                          are_valid_constants(linitial(call->args), lfourth(call->args))
	                      ? call
	                      : NULL);
}

/* As for arrays, a NULL operand is left out. */
Datum
sieve_doc_concat(PG_FUNCTION_ARGS)
{
	DocumentBuilder builder;

	if (PG_ARGISNULL(0) && PG_ARGISNULL(1))
		PG_RETURN_NULL();
	document_begin(&builder);
	for (int argument = 0; argument < 2; argument++)
		if (!PG_ARGISNULL(argument))
		{
			Document document = document_of_doc(PG_GETARG_DATUM(argument));

			for (uint32 i = 0; i < document_part_count(document); i++)
				document_add(&builder, document_part(document, i));
		}
	return document_finish(&builder);
}
