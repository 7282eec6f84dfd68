/*
 * document.c
 *	  Reads and assembles documents, and has the SQL functions that make them from parts.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "compat.h"
#include "document/document.h"

SQL_FUNCTION(sieve_doc);
SQL_FUNCTION(sieve_part);
SQL_FUNCTION(sieve_doc_concat);

const char *const field_names[FIELD_COUNT] = {"title", "heading", "content"};

Document
document_of_doc(Datum value)
{
	return (Document){.stored = (const SieveDoc *) PG_DETOAST_DATUM(value)};
}

Document
document_of_text(Datum value)
{
	return (Document){.plain = text_slice(DatumGetTextPP(value))};
}

DocumentPart
document_part(Document document, uint32 number)
{
	const StoredPart *part;
	const char *bytes;

	if (document.stored == NULL)
		return (DocumentPart){FIELD_CONTENT, document.plain, NO_SECTION};
	part = &document.stored->parts[number];
	bytes = (const char *) (document.stored->parts + document.stored->part_count) + part->offset;
	return (DocumentPart){part->field,
	                      {bytes + part->section_length, part->text_length},
	                      {part->has_section ? bytes : NULL, part->section_length}};
}

void
document_begin(DocumentBuilder *builder)
{
	initStringInfo(&builder->records);
	initStringInfo(&builder->strings);
	appendStringInfoSpaces(&builder->records, sizeof(SieveDoc));
}

void
document_add(DocumentBuilder *builder, DocumentPart part)
{
	StoredPart record = {.offset = builder->strings.len,
	                     .section_length = (uint32) part.section.length,
	                     .text_length = (uint32) part.text.length,
	                     .field = part.field,
	                     .has_section = part.section.bytes != NULL};

	appendBinaryStringInfo(&builder->records, (char *) &record, sizeof(record));
	if (record.has_section)
		append_slice(&builder->strings, part.section);
	append_slice(&builder->strings, part.text);
}

Datum
document_finish(DocumentBuilder *builder)
{
	uint32 parts = (builder->records.len - sizeof(SieveDoc)) / sizeof(StoredPart);
	SieveDoc *doc;

	appendBinaryStringInfo(&builder->records, builder->strings.data, builder->strings.len);
	pfree(builder->strings.data);
	doc = (SieveDoc *) builder->records.data;
	SET_VARSIZE(doc, builder->records.len);
	doc->version = DOCUMENT_VERSION;
	doc->part_count = parts;
	return PointerGetDatum(doc);
}

bool
field_from_name(Slice name, Field *field)
{
	for (*field = 0; *field < FIELD_COUNT; (*field)++)
		if (slice_equals(name, (Slice){field_names[*field], strlen(field_names[*field])}))
			return true;
	return false;
}

Datum
sieve_doc(PG_FUNCTION_ARGS)
{
	DocumentBuilder builder;

	document_begin(&builder);
	for (Field field = 0; field < FIELD_COUNT; field++)
		if (!PG_ARGISNULL(field))
			document_add(&builder,
			             (DocumentPart){field, text_slice(PG_GETARG_TEXT_PP(field)), NO_SECTION});
	return document_finish(&builder);
}

/* A NULL body is left out, as in sieve_doc(), so that it does not take other parts with it. */
Datum
sieve_part(PG_FUNCTION_ARGS)
{
	DocumentBuilder builder;
	Field field;

	if (PG_ARGISNULL(0))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
		        errmsg("the field of sieve_part cannot be null"), errhint(FIELD_NAMES_HINT));
	if (!field_from_name(text_slice(PG_GETARG_TEXT_PP(0)), &field))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown field \"%s\" in sieve_part", TextDatumGetCString(PG_GETARG_DATUM(0))),
			errhint(FIELD_NAMES_HINT));
	document_begin(&builder);
	if (!PG_ARGISNULL(1))
		document_add(&builder, (DocumentPart){field, text_slice(PG_GETARG_TEXT_PP(1)),
		                                      PG_ARGISNULL(2) ? NO_SECTION
		                                                      : text_slice(PG_GETARG_TEXT_PP(2))});
	return document_finish(&builder);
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
