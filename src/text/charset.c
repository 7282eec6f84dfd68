/*
 * charset.c
 *	  Converts character by character, through the server's conversions and a cache.
 */
#include "postgres.h"

#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "fmgr.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "compat.h"
#include "kernel/bytes.h"
#include "kernel/utf8.h"
#include "text/charset.h"

/* An opaque character's first byte is added to the one, its other bytes to the other. */
#define OPAQUE_FIRST 0xF700
#define OPAQUE_LATER 0xF600

/* The length of either in UTF-8. */
#define OPAQUE_BYTES 3

#define CACHE_SIZE 8192

/* One character in either encoding; length 0 if there is none. */
typedef struct Spelling
{
	char bytes[UTF8_MAX_BYTES];
	int32 length;
} Spelling;

typedef struct Direction
{
	int from_encoding;
	int to_encoding;
	FmgrInfo function; /* fn_oid is invalid if the server has no such conversion */
	struct
	{
		Spelling from;
		Spelling to;
	} cache[CACHE_SIZE];
} Direction;

static Direction *inward;
static Direction *outward;

static Direction *
direction_create(int from_encoding, int to_encoding)
{
	Oid function = FindDefaultConversion(PG_CATALOG_NAMESPACE, from_encoding, to_encoding);
	Direction *direction = MemoryContextAllocZero(TopMemoryContext, sizeof(Direction));

	direction->from_encoding = from_encoding;
	direction->to_encoding = to_encoding;
	if (OidIsValid(function))
		fmgr_info_cxt(function, &direction->function, TopMemoryContext);
	return direction;
}

static bool
needs_conversion(Slice text)
{
	if (GetDatabaseEncoding() == PG_UTF8 || bytes_are_ascii(text.bytes, text.length))
		return false;
	if (inward == NULL)
		inward = direction_create(GetDatabaseEncoding(), PG_UTF8);
	if (outward == NULL)
		outward = direction_create(PG_UTF8, GetDatabaseEncoding());
	return true;
}

static Spelling
spelling_of(const char *bytes, size_t length)
{
	Spelling spelling = {.length = (int32) length};

	memcpy(spelling.bytes, bytes, length);
	return spelling;
}

static Spelling
convert(Direction *direction, Spelling from)
{
	char result[UTF8_MAX_BYTES * MAX_CONVERSION_GROWTH + 1] = {0};
	char source[UTF8_MAX_BYTES + 1] = {0};
	size_t length;

	if (!OidIsValid(direction->function.fn_oid))
		return spelling_of("", 0);
	memcpy(source, from.bytes, from.length);
	FunctionCall6(&direction->function, Int32GetDatum(direction->from_encoding),
	              Int32GetDatum(direction->to_encoding), CStringGetDatum(source),
	              CStringGetDatum(result), Int32GetDatum(from.length), BoolGetDatum(true));
	length = strlen(result);
	if (!IS_HIGHBIT_SET(result[0]) ||
	    length != (size_t) pg_encoding_mblen(direction->to_encoding, result))
		length = 0;
	return spelling_of(result, length);
}

/* The character in the other encoding, if converting that back gives the same character. */
static Spelling
convert_reversibly(Direction *direction, Spelling from)
{
	uint32 slot =
		(uint32) ((load_le64(&from) * UINT64CONST(0x9E3779B97F4A7C15)) >> 40) % CACHE_SIZE;

	if (memcmp(&direction->cache[slot].from, &from, sizeof(Spelling)) != 0)
	{
		Spelling to = convert(direction, from);
		Spelling back = convert(direction == inward ? outward : inward, to);

		if (memcmp(&back, &from, sizeof(Spelling)) != 0)
			to.length = 0;
		direction->cache[slot].from = from;
		direction->cache[slot].to = to;
	}
	return direction->cache[slot].to;
}

static Spelling
spelling_of_code(uint32 code)
{
	unsigned char bytes[UTF8_MAX_BYTES];

	unicode_to_utf8(code, bytes);
	return spelling_of((char *) bytes, pg_utf_mblen(bytes));
}

static void
append_spelling(StringInfo out, Spelling spelling)
{
	appendBinaryStringInfoNT(out, spelling.bytes, spelling.length);
}

Slice
charset_to_utf8(Slice server)
{
	const char *end = server.bytes + server.length;
	StringInfoData out;

	if (!needs_conversion(server))
		return server;
	initStringInfo(&out);
	for (const char *at = server.bytes; at < end;)
	{
		int length = pg_encoding_mblen(inward->from_encoding, at);
		Spelling from = spelling_of(at, Min(length, end - at));
		Spelling to = IS_HIGHBIT_SET(*at) ? convert_reversibly(inward, from) : from;

		append_spelling(&out, to);
		for (int i = 0; to.length == 0 && i < from.length; i++)
			append_spelling(
				&out, spelling_of_code((i == 0 ? OPAQUE_FIRST : OPAQUE_LATER) + (uint8) at[i]));
		at += from.length;
		CHECK_FOR_INTERRUPTS();
	}
	return (Slice){out.data, out.len};
}

Slice
charset_from_utf8(Slice utf8)
{
	const char *end = utf8.bytes + utf8.length;
	StringInfoData out;

	if (!needs_conversion(utf8))
		return utf8;
	initStringInfo(&out);
	for (const char *at = utf8.bytes; at < end;)
	{
		uint32 code = utf8_next(&at, end);
		Spelling to;

		CHECK_FOR_INTERRUPTS();
		if (code < 0x80 || charset_is_opaque(code))
		{
			appendStringInfoChar(&out, (char) (code & 0xFF));
			continue;
		}
		to = convert_reversibly(outward, spelling_of_code(code));
		if (to.length > 0)
			append_spelling(&out, to);
		else
			appendStringInfo(&out, "\\u{%x}", code);
	}
	return (Slice){out.data, out.len};
}

bool
charset_can_spell(Slice utf8)
{
	const char *end = utf8.bytes + utf8.length;

	for (const char *at = needs_conversion(utf8) ? utf8.bytes : end; at < end;)
	{
		uint32 code = utf8_next(&at, end);

		if (code >= 0x80 && convert_reversibly(outward, spelling_of_code(code)).length == 0)
			return false;
	}
	return true;
}

/* The length of the escape at the start of the text, or 0. Only a needed escape counts as one. */
static size_t
read_escape(const char *at, const char *end, Spelling *character)
{
	char copy[sizeof("\\u{10ffff}")] = {0};
	char *after;
	unsigned long code;

	memcpy(copy, at, Min(sizeof(copy) - 1, (size_t) (end - at)));
	if (strncmp(copy, "\\u{", 3) != 0 || !isxdigit((unsigned char) copy[3]))
		return 0;
	code = strtoul(copy + 3, &after, 16);
	if (*after != '}' || code < 0x80 || code >= UNICODE_LIMIT || charset_is_opaque(code) ||
	    (code >= 0xD800 && code <= 0xDFFF))
		return 0;
	*character = spelling_of_code(code);
	if (charset_can_spell((Slice){character->bytes, character->length}))
		return 0;
	return after + 1 - copy;
}

Slice
charset_unescape(Slice utf8)
{
	const char *end = utf8.bytes + utf8.length;
	StringInfoData out;

	if (GetDatabaseEncoding() == PG_UTF8)
		return utf8;
	initStringInfo(&out);
	for (const char *at = utf8.bytes; at < end;)
	{
		Spelling character;
		size_t length = *at == '\\' ? read_escape(at, end, &character) : 0;

		append_spelling(&out, length > 0 ? character : spelling_of(at, 1));
		at += Max(length, 1);
	}
	return (Slice){out.data, out.len};
}

Slice
text_slice(const text *value)
{
	return (Slice){VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value)};
}

Slice
text_to_utf8(const text *value)
{
	return charset_to_utf8(text_slice(value));
}

text *
text_from_utf8(Slice utf8)
{
	Slice server = charset_from_utf8(utf8);

	return cstring_to_text_with_len(server.bytes, (int) server.length);
}

bool
charset_is_opaque(uint32 code)
{
	return code > OPAQUE_LATER && code <= OPAQUE_FIRST + 0xFF && GetDatabaseEncoding() != PG_UTF8;
}

bool
charset_joins_opaque(void)
{
	return GetDatabaseEncoding() != PG_UTF8 && pg_database_encoding_max_length() > 1;
}

size_t
charset_count(Slice utf8)
{
	size_t count = 0;
	bool joins;

	if (bytes_are_ascii(utf8.bytes, utf8.length))
		return utf8.length;
	joins = charset_joins_opaque();
	for (size_t i = 0; i < utf8.length; i++)
		count += utf8_starts_character(utf8.bytes + i, joins);
	return count;
}

size_t
charset_first_length(Slice utf8)
{
	size_t length = 1;

	while (length < utf8.length && IS_HIGHBIT_SET(utf8.bytes[length]) &&
	       !utf8_starts_character(utf8.bytes + length, charset_joins_opaque()))
		length++;
	return length;
}

size_t
charset_clip(Slice utf8, size_t limit)
{
	if (utf8.length <= limit)
		return utf8.length;
	while (limit > 0 && !utf8_starts_character(utf8.bytes + limit, charset_joins_opaque()))
		limit--;
	return limit;
}

/* The high byte of SQL_ASCII that is at an offset, or 0. */
static unsigned char
high_byte_at(Slice utf8, size_t offset)
{
	const char *at = utf8.bytes + Min(offset, utf8.length);
	uint32 code = offset < utf8.length ? utf8_next(&at, utf8.bytes + utf8.length) : 0;

	return charset_is_opaque(code) ? code & 0xFF : 0;
}

/* If the bytes around a cut spell one character in UTF-8, moves it to that one's start or end. */
static size_t
move_cut(Slice utf8, size_t cut, bool to_end)
{
	for (int before = 1; before < UTF8_MAX_BYTES && (size_t) before * OPAQUE_BYTES <= cut; before++)
	{
		size_t start = cut - (size_t) before * OPAQUE_BYTES;
		unsigned char bytes[UTF8_MAX_BYTES];
		int length;

		for (size_t i = 0; i < UTF8_MAX_BYTES; i++)
			bytes[i] = high_byte_at(utf8, start + i * OPAQUE_BYTES);
		length = pg_utf_mblen(bytes);
		if (length > before && pg_utf8_islegal(bytes, length))
			return to_end ? start + (size_t) length * OPAQUE_BYTES : start;
	}
	return cut;
}

Slice
charset_trim_split_ends(Slice utf8, Slice part)
{
	size_t start = part.bytes - utf8.bytes;
	size_t end;

	if (GetDatabaseEncoding() != PG_SQL_ASCII)
		return part;
	end = move_cut(utf8, start + part.length, false);
	start = move_cut(utf8, start, true);
	return (Slice){utf8.bytes + start, end - Min(start, end)};
}
