/*
 * document_io.c
 *	  The text and binary forms of sieve_doc.
 *
 * As text it is a JSON array of objects with "field", "text", and perhaps "section_id" and "name".
 * In binary it is a version byte and a 32-bit count of parts. Each part is a byte for its field
 * (0 title, 1 heading, 2 content), then its section id, its text and in version 2 its name, each
 * after a 32-bit length (-1 for none).
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/jsonb.h"

#include "compat.h"
#include "document/document.h"

SQL_FUNCTION(sieve_doc_in);
SQL_FUNCTION(sieve_doc_out);
SQL_FUNCTION(sieve_doc_recv);
SQL_FUNCTION(sieve_doc_send);

static void report_bad_text(const char *detail) __attribute__((noreturn));

static void
report_bad_text(const char *detail)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
		errmsg("invalid input syntax for type sieve_doc"), errdetail_internal("%s", detail),
		errhint(
			"Write an array like [{\"field\": \"title\", \"text\": \"...\", \"section_id\": \"...\"}]."));
}

static Slice *
member_for_key(const JsonbValue *key, Slice *field, DocumentPart *part, uint32 number)
{
	char *name = pnstrdup(key->val.string.val, key->val.string.len);

	if (strcmp(name, "field") == 0)
		return field;
	if (strcmp(name, "text") == 0)
		return &part->text;
	if (strcmp(name, "name") == 0)
		return &part->name;
	if (strcmp(name, "section_id") != 0)
		report_bad_text(psprintf("Part %u has the unknown key \"%s\".", number, name));
	return &part->section;
}

static DocumentPart
parse_part(const JsonbValue *element, uint32 number)
{
	DocumentPart part = {0};
	Slice field = {NULL, 0};
	JsonbIterator *iterator;
	JsonbValue key;
	JsonbValue value;

	if (element->type != jbvBinary || !JsonContainerIsObject(element->val.binary.data))
		report_bad_text(psprintf("Part %u is not an object.", number));
	iterator = JsonbIteratorInit(element->val.binary.data);
	JsonbIteratorNext(&iterator, &key, true);
	while (JsonbIteratorNext(&iterator, &key, true) == WJB_KEY)
	{
		Slice *member = member_for_key(&key, &field, &part, number);

		JsonbIteratorNext(&iterator, &value, true);
		if (value.type == jbvString)
			*member = (Slice){value.val.string.val, value.val.string.len};
		else if (value.type != jbvNull)
			report_bad_text(psprintf("In part %u, \"%.*s\" is not a string.", number,
			                         key.val.string.len, key.val.string.val));
	}
	if (field.bytes == NULL || part.text.bytes == NULL)
		report_bad_text(
			psprintf("Part %u has no \"%s\".", number, field.bytes == NULL ? "field" : "text"));
	if (!field_from_name(field, &part.field))
		report_bad_text(psprintf("Part %u has the unknown field \"%.*s\". %s", number,
		                         (int) field.length, field.bytes, FIELD_NAMES_HINT));
	if (part.name.bytes != NULL && !part_name_is_valid(part.name))
		report_bad_text(psprintf("Part %u has an invalid name. %s", number, PART_NAME_HINT));
	return part;
}

Datum
sieve_doc_in(PG_FUNCTION_ARGS)
{
	Jsonb *json = DatumGetJsonbP(DirectFunctionCall1(jsonb_in, PG_GETARG_DATUM(0)));
	DocumentBuilder builder;

	if (!JB_ROOT_IS_ARRAY(json) || JB_ROOT_IS_SCALAR(json))
		report_bad_text("The top level is not an array.");
	document_begin(&builder);
	for (uint32 i = 0; i < JB_ROOT_COUNT(json); i++)
	{
		CHECK_FOR_INTERRUPTS();
		document_add(&builder, parse_part(getIthJsonbValueFromContainer(&json->root, i), i + 1));
	}
	return document_finish(&builder);
}

static void
print_member(StringInfo out, const char *key, Slice value)
{
	char *copy = pnstrdup(value.bytes, value.length);

	appendStringInfo(out, ", \"%s\": ", key);
	escape_json(out, copy);
	pfree(copy);
}

Datum
sieve_doc_out(PG_FUNCTION_ARGS)
{
	Document document = document_of_doc(PG_GETARG_DATUM(0));
	StringInfoData out;

	initStringInfo(&out);
	appendStringInfoChar(&out, '[');
	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);

		appendStringInfo(&out, "%s{\"field\": \"%s\"", i > 0 ? ", " : "", field_names[part.field]);
		print_member(&out, "text", part.text);
		if (part.section.bytes != NULL)
			print_member(&out, "section_id", part.section);
		if (part.name.length > 0)
			print_member(&out, "name", part.name);
		appendStringInfoChar(&out, '}');
	}
	appendStringInfoChar(&out, ']');
	PG_RETURN_CSTRING(out.data);
}

static void
require_binary(bool holds, const StringInfoData *message, const char *fault)
{
	if (!holds)
		ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
		        errmsg("invalid binary sieve_doc"),
		        errdetail("At byte %d, %s.", message->cursor, fault));
}

static int32
receive_integer(StringInfo message, int bytes)
{
	require_binary(message->len - message->cursor >= bytes, message, "the data ends too soon");
	return (int32) pq_getmsgint(message, bytes);
}

static Slice
receive_string(StringInfo message, bool optional)
{
	int32 length = receive_integer(message, 4);
	const char *bytes;

	if (optional && length == -1)
		return NO_SECTION;
	require_binary(length >= 0 && length <= message->len - message->cursor, message,
	               "a length is out of range");
	bytes = pq_getmsgtext(message, length, &length);
	return (Slice){bytes, length};
}

Datum
sieve_doc_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int32 version = receive_integer(message, 1);
	DocumentBuilder builder;

	require_binary(version == DOCUMENT_VERSION_PLAIN || version == DOCUMENT_VERSION_NAMED, message,
	               "the version is unknown");
	document_begin(&builder);
	for (uint32 left = receive_integer(message, 4); left > 0; left--)
	{
		DocumentPart part = {.field = receive_integer(message, 1)};

		CHECK_FOR_INTERRUPTS();
		require_binary(part.field < FIELD_COUNT, message, "the field is unknown");
		part.section = receive_string(message, true);
		part.text = receive_string(message, false);
		if (version == DOCUMENT_VERSION_NAMED)
			part.name = receive_string(message, true);
		require_binary(part.name.bytes == NULL || part_name_is_valid(part.name), message,
		               "the name is invalid");
		document_add(&builder, part);
	}
	return document_finish(&builder);
}

static void
send_string(StringInfo message, Slice string)
{
	const char *converted;
	int length = (int) string.length;

	if (string.bytes == NULL)
	{
		pq_sendint32(message, -1);
		return;
	}
	converted = pg_server_to_client(string.bytes, length);
	if (converted != string.bytes)
		length = (int) strlen(converted);
	pq_sendint32(message, length);
	pq_sendbytes(message, converted, length);
}

Datum
sieve_doc_send(PG_FUNCTION_ARGS)
{
	Document document = document_of_doc(PG_GETARG_DATUM(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, (uint8) document.stored->version);
	pq_sendint32(&message, document_part_count(document));
	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);

		pq_sendbyte(&message, part.field);
		send_string(&message, part.section);
		send_string(&message, part.text);
		if (document.stored->version == DOCUMENT_VERSION_NAMED)
			send_string(&message, part.name.length > 0 ? part.name : (Slice){NULL, 0});
	}
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}
