/*
 * document.c
 *	  Reads documents, and puts them together.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/memutils.h"

#include "compat.h"
#include "document/document.h"
#include "text/scanning.h"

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

Document
document_of_array(Datum value)
{
	Datum *elements;
	bool *nulls;
	int count;
	uint32 kept = 0;

	deconstruct_array(DatumGetArrayTypeP(value), TEXTOID, -1, false, TYPALIGN_INT, &elements,
	                  &nulls, &count);
	for (int i = 0; i < count; i++)
		if (!nulls[i])
			elements[kept++] = elements[i];
	return (Document){.elements = elements, .element_count = kept};
}

DocumentPart
document_part(Document document, uint32 number)
{
	const StoredPart *part;
	const char *bytes;

	if (document.elements != NULL)
		document.plain = text_slice((const text *) DatumGetPointer(document.elements[number]));
	if (document.stored == NULL)
		return (DocumentPart){.field = FIELD_CONTENT, .text = document.plain};
	part = &document.stored->parts[number];
	bytes = (const char *) (document.stored->parts + document.stored->part_count) + part->offset;
	return (DocumentPart){part->field,
	                      {bytes + part->section_length, part->text_length},
	                      {part->has_section ? bytes : NULL, part->section_length},
	                      {bytes + part->section_length + part->text_length, part->name_length}};
}

void
document_begin(DocumentBuilder *builder)
{
	initStringInfo(&builder->records);
	initStringInfo(&builder->strings);
	builder->has_names = false;
	appendStringInfoSpaces(&builder->records, sizeof(SieveDoc));
}

void
document_add(DocumentBuilder *builder, DocumentPart part)
{
	StoredPart record = {.offset = builder->strings.len,
	                     .section_length = (uint32) part.section.length,
	                     .text_length = (uint32) part.text.length,
	                     .field = part.field,
	                     .has_section = part.section.bytes != NULL,
	                     .name_length = (uint16) part.name.length};

	/* An error here would let a caller provoke one on a condition about a hidden row. */
	if ((size_t) builder->records.len + builder->strings.len + sizeof(record) +
	        part.section.length + part.text.length + part.name.length >=
	    MaxAllocSize)
		return;
	appendBinaryStringInfo(&builder->records, (char *) &record, sizeof(record));
	if (record.has_section)
		append_long_slice(&builder->strings, part.section);
	append_long_slice(&builder->strings, part.text);
	if (part.name.length > 0)
		append_slice(&builder->strings, part.name);
	builder->has_names |= part.name.length > 0;
}

Datum
document_finish(DocumentBuilder *builder)
{
	uint32 parts = (builder->records.len - sizeof(SieveDoc)) / sizeof(StoredPart);
	SieveDoc *doc;

	append_long_slice(&builder->records, slice_of_buffer(&builder->strings));
	pfree(builder->strings.data);
	doc = (SieveDoc *) builder->records.data;
	SET_VARSIZE(doc, builder->records.len);
	doc->version = builder->has_names ? DOCUMENT_VERSION_NAMED : DOCUMENT_VERSION_PLAIN;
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

bool
part_name_is_valid(Slice name)
{
	for (Field field = 0; field < FIELD_COUNT; field++)
		if (name.length == strlen(field_names[field]) &&
		    pg_strncasecmp(name.bytes, field_names[field], name.length) == 0)
			return false;
	return name.length > 0 && name.length <= MAX_PART_NAME_BYTES;
}
