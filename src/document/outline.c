/*
 * outline.c
 *	  Cuts a page into parts, and gives each section an id of its own.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "document/outline.h"
#include "document/slug.h"
#include "text/lines.h"
#include "text/word_table.h"

/* Gumbo makes bytes of an entity whose number overflows, and an entity can name part of a
 * character. */
static Slice
without_invalid_bytes(Slice text)
{
	int encoding = GetDatabaseEncoding();
	size_t valid = pg_encoding_verifymbstr(encoding, text.bytes, (int) text.length);

	if (valid < text.length)
		text = slice_copy(text);
	for (; valid < text.length; valid += pg_encoding_verifymbstr(encoding, text.bytes + valid,
	                                                             (int) (text.length - valid)))
		unconstify(char *, text.bytes)[valid] = ' ';
	return text;
}

/* An entity can name a character that the server's encoding lacks. It becomes a space. */
static Slice
to_server_encoding(Slice text)
{
	const char *end = text.bytes + text.length;
	StringInfoData kept;

	if (GetDatabaseEncoding() == PG_UTF8)
		return without_invalid_bytes(text);
	initStringInfo(&kept);
	for (const char *at = text.bytes, *next = at; at < end; at = next)
	{
		uint32 code = utf8_next(&next, end);
		Slice character = {at, next - at};

		append_slice(&kept,
		             (charset_is_opaque(code) ? IS_HIGHBIT_SET(code) : charset_can_spell(character))
		                 ? character
		                 : (Slice){" ", 1});
	}

	return without_invalid_bytes(charset_from_utf8((Slice){kept.data, kept.len}));
}

Slice
outline_page_source(FunctionCallInfo fcinfo)
{
	Slice source = text_slice(PG_GETARG_TEXT_PP(0));

	/* SQL_ASCII may hold UTF-8. */
	int encoding = GetDatabaseEncoding() == PG_SQL_ASCII ? PG_UTF8 : GetDatabaseEncoding();

	if (source.length > MAX_PAGE_BYTES)
		source.length =
			pg_encoding_mbcliplen(encoding, source.bytes, (int) source.length, MAX_PAGE_BYTES);
	return charset_to_utf8(source);
}

void
outline_begin(Outline *outline, FunctionCallInfo fcinfo)
{
	*outline = (Outline){.has_title = !PG_ARGISNULL(1),
	                     .slugs = word_table_create(CurrentMemoryContext, 16, NULL)};
	initStringInfo(&outline->text);
	document_begin(&outline->document);
	if (outline->has_title)
		document_add(&outline->document, (DocumentPart){.field = FIELD_TITLE,
		                                                .text = text_slice(PG_GETARG_TEXT_PP(1))});
}

void
outline_offer_title(Outline *outline, Slice title)
{
	title = slice_trim(title);
	if (outline->has_title || title.length == 0)
		return;
	outline->has_title = true;
	document_add(&outline->document,
	             (DocumentPart){.field = FIELD_TITLE, .text = to_server_encoding(title)});
}

void
outline_separate(Outline *outline, char separator)
{
	StringInfo text = &outline->text;

	if (text->len > 0 && text->data[text->len - 1] == ' ')
		text->len--;
	if (text->len > 0 && text->data[text->len - 1] != '\n')
		appendStringInfoChar(text, separator);
}

static void
end_part(Outline *outline, Field field)
{
	Slice text = slice_trim((Slice){outline->text.data, outline->text.len});

	if (text.length > 0)
		document_add(&outline->document, (DocumentPart){.field = field,
		                                                .text = to_server_encoding(text),
		                                                .section = outline->section});
	resetStringInfo(&outline->text);
}

void
outline_end_content(Outline *outline)
{
	end_part(outline, FIELD_CONTENT);
}

static Slice
unique_slug(Outline *outline, Slice text)
{
	char *base = slug_of(text);
	Slice slug = {base, strlen(base)};
	TableWord *first = word_table_lookup(outline->slugs, slug);
	bool found;

	while (first != NULL && word_table_lookup(outline->slugs, slug) != NULL)
	{
		slug.bytes = psprintf("%s-%u", base, ++first->number);
		slug.length = strlen(slug.bytes);
	}
	word_table_insert(outline->slugs, slug, &found)->number = 0;
	return slug;
}

void
outline_end_heading(Outline *outline, int level, Slice id, Slice slug_text)
{
	bool is_title = level == 1 && !outline->has_title &&
	                slice_trim((Slice){outline->text.data, outline->text.len}).length > 0;

	outline->section = to_server_encoding(id.length > 0 ? id : unique_slug(outline, slug_text));
	outline->has_title |= is_title;
	end_part(outline, is_title ? FIELD_TITLE : FIELD_HEADING);
}

Datum
outline_finish(Outline *outline)
{
	return document_finish(&outline->document);
}
