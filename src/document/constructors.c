/*
 * constructors.c
 *	  sieve_doc(), sieve_part() and the || operator.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "compat.h"
#include "document/document.h"

SQL_FUNCTION(sieve_doc);
SQL_FUNCTION(sieve_part);
SQL_FUNCTION(sieve_parts_of_array);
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

/* A NULL body is left out, as in sieve_doc(), so that it does not take other parts with it. */
static Datum
make_parts(FunctionCallInfo fcinfo, Document (*document_of)(Datum))
{
	DocumentPart part = read_part_arguments(fcinfo);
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
	return make_parts(fcinfo, document_of_text);
}

Datum
sieve_parts_of_array(PG_FUNCTION_ARGS)
{
	return make_parts(fcinfo, document_of_array);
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
