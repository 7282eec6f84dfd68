/*
 * outline.c
 *	  Cuts a page into parts, and gives each section an id of its own.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "mb/pg_wchar.h"
#include "utils/memutils.h"

#include "markup/outline.h"
#include "text/scanning.h"
#include "markup/slug.h"

/* No more of a page is read, so that no buffer can grow too large, which would be an error. */
#define MAX_PAGE_BYTES (100 << 20)

/* An entity can name an opaque code point, which is part of a character. */
static void
blank_invalid_bytes(char *bytes, size_t length)
{
	for (size_t at = 0; at < length;)
	{
		int valid =
			pg_encoding_verifymbchar(GetDatabaseEncoding(), bytes + at, (int) (length - at));

		if (valid < 0)
			bytes[at] = ' ';
		at += Max(valid, 1);
		CHECK_FOR_INTERRUPTS();
	}
}

/* An entity can name a character that the server's encoding lacks. It becomes a space. */
static Slice
to_server_encoding(Slice text)
{
	const char *end = text.bytes + text.length;
	StringInfoData kept;

	if (GetDatabaseEncoding() == PG_UTF8)
		return text;
	initStringInfo(&kept);
	for (const char *at = text.bytes, *next = at; at < end; at = next)
	{
		uint32 code = utf8_next(&next, end);
		Slice character = {at, next - at};

		CHECK_FOR_INTERRUPTS();
		append_slice(&kept,
		             (charset_is_opaque(code) ? IS_HIGHBIT_SET(code) : charset_can_spell(character))
		                 ? character
		                 : (Slice){" ", 1});
	}
	text = charset_from_utf8(slice_of_buffer(&kept));
	blank_invalid_bytes(unconstify(char *, text.bytes), text.length);
	return text;
}

/* The longest prefix of whole characters that is read. */
static Slice
clip_page(Slice source)
{
	size_t length = 0;

	if (source.length <= MAX_PAGE_BYTES)
		return source;
	for (size_t next = 0; next <= MAX_PAGE_BYTES;
	     next += pg_encoding_mblen(GetDatabaseEncoding(), source.bytes + next))
	{
		length = next;
		CHECK_FOR_INTERRUPTS();
	}
	return charset_trim_split_ends(source, (Slice){source.bytes, length});
}

Slice
outline_page_source(FunctionCallInfo fcinfo)
{
	const int fetched = MAX_PAGE_BYTES + MAX_MULTIBYTE_CHAR_LEN;
	const text *page = toast_raw_datum_size(PG_GETARG_DATUM(0)) > (Size) fetched
	                       ? PG_GETARG_TEXT_P_SLICE(0, 0, fetched)
	                       : PG_GETARG_TEXT_PP(0);
	Slice source = charset_to_utf8(clip_page(text_slice(page)));

	return slice_starts_with(source, LITERAL("\uFEFF")) ? slice_from(source, 3) : source;
}

void
outline_begin(Outline *outline, FunctionCallInfo fcinfo)
{
	*outline = (Outline){.has_title = !PG_ARGISNULL(1), .caller = CurrentMemoryContext};
	document_begin(&outline->document);
	outline->page_memory =
		AllocSetContextCreate(outline->caller, "sieve page", ALLOCSET_DEFAULT_SIZES);
	outline->part_memory =
		AllocSetContextCreate(outline->page_memory, "sieve page part", ALLOCSET_SMALL_SIZES);
	MemoryContextSwitchTo(outline->page_memory);
	initStringInfo(&outline->text);
	initStringInfo(&outline->section);
	name_table_init(&outline->slugs);
	if (outline->has_title)
		document_add(&outline->document, (DocumentPart){.field = FIELD_TITLE,
		                                                .text = text_slice(PG_GETARG_TEXT_PP(1))});
}

static void
add_part(Outline *outline, Field field, Slice text, bool has_section)
{
	MemoryContext previous = MemoryContextSwitchTo(outline->part_memory);
	DocumentPart part = {.field = field, .text = to_server_encoding(text)};

	if (has_section)
		part.section = to_server_encoding(slice_of_buffer(&outline->section));
	document_add(&outline->document, part);
	MemoryContextSwitchTo(previous);
	MemoryContextReset(outline->part_memory);
}

void
outline_offer_title(Outline *outline, Slice title)
{
	title = slice_trim(title);
	if (outline->has_title || title.length == 0)
		return;
	outline->has_title = true;
	add_part(outline, FIELD_TITLE, title, false);
}

void
outline_separate(StringInfo text, char separator)
{
	if (text->len > 0 && text->data[text->len - 1] == ' ')
		text->len--;
	if (text->len > 0 && text->data[text->len - 1] != '\n')
		appendStringInfoChar(text, separator);
}

static void
end_part(Outline *outline, Field field)
{
	Slice text = slice_trim(slice_of_buffer(&outline->text));

	if (text.length > 0)
		add_part(outline, field, text, outline->has_section);
	resetStringInfo(&outline->text);
}

void
outline_end_content(Outline *outline)
{
	end_part(outline, FIELD_CONTENT);
}

void
outline_end_heading(Outline *outline, int level, Slice id, Slice slug_text)
{
	bool is_title =
		level == 1 && !outline->has_title && slice_trim(slice_of_buffer(&outline->text)).length > 0;

	resetStringInfo(&outline->section);
	if (id.length > 0)
		append_long_slice(&outline->section, id);
	else
		slug_make(&outline->section, slug_text, &outline->slugs);
	outline->has_section = true;
	outline->has_title |= is_title;
	end_part(outline, is_title ? FIELD_TITLE : FIELD_HEADING);
}

Datum
outline_finish(Outline *outline)
{
	MemoryContextSwitchTo(outline->caller);
	MemoryContextDelete(outline->page_memory);
	return document_finish(&outline->document);
}
