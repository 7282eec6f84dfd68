/*
 * markdown.c
 *	  sieve_markdown(): a part for each heading, and one for the text under it.
 */
#include "postgres.h"

#include <md4c.h>

#include "miscadmin.h"

#include "compat.h"
#include "document/document.h"
#include "document/markup.h"
#include "text/word_table.h"

SQL_FUNCTION(sieve_markdown);

typedef enum EventKind
{
	ENTER_BLOCK,
	LEAVE_BLOCK,
	ENTER_SPAN,
	LEAVE_SPAN,
	TEXT
} EventKind;

typedef struct Event
{
	EventKind kind;
	int type;
	const void *detail;
	Slice text;
} Event;

typedef struct Converter
{
	DocumentBuilder document;
	bool has_title;
	Slice section;
	word_table_hash *slugs; /* with the number of times each has been repeated */
	StringInfoData text;    /* of the part in hand */
	StringInfoData slug_text;
	StringInfoData html; /* comes in pieces, and is read when something else follows */
	int image_depth;
	ErrorData *error;
} Converter;

static Slice
trimmed(const StringInfoData *text)
{
	Slice slice = {text->data, text->len};

	while (slice.length > 0 && strchr(" \t\n", slice.bytes[slice.length - 1]))
		slice.length--;
	while (slice.length > 0 && strchr(" \t\n", slice.bytes[0]))
		slice = (Slice){slice.bytes + 1, slice.length - 1};
	return slice;
}

static void
end_part(Converter *converter, Field field)
{
	Slice text = trimmed(&converter->text);

	if (text.length > 0)
		document_add(&converter->document,
		             (DocumentPart){field, charset_from_utf8(text), converter->section});
	resetStringInfo(&converter->text);
	resetStringInfo(&converter->slug_text);
}

static Slice
unique_slug(Converter *converter)
{
	char *base = markup_slug(trimmed(&converter->slug_text));
	Slice slug = {base, strlen(base)};
	WordEntry *first = word_table_lookup(converter->slugs, slug);
	bool found;

	while (first != NULL && word_table_lookup(converter->slugs, slug) != NULL)
	{
		slug.bytes = psprintf("%s-%u", base, ++first->number);
		slug.length = strlen(slug.bytes);
	}
	word_table_insert(converter->slugs, slug, &found)->number = 0;
	return charset_from_utf8(slug);
}

static void
end_heading(Converter *converter, const MD_BLOCK_H_DETAIL *heading)
{
	bool is_title =
		heading->level == 1 && !converter->has_title && trimmed(&converter->text).length > 0;

	converter->section = unique_slug(converter);
	converter->has_title |= is_title;
	end_part(converter, is_title ? FIELD_TITLE : FIELD_HEADING);
}

static void
separate(Converter *converter, char separator)
{
	StringInfo text = &converter->text;

	if (text->len > 0 && text->data[text->len - 1] == ' ')
		text->len--;
	if (text->len > 0 && text->data[text->len - 1] != '\n')
		appendStringInfoChar(text, separator);
}

static void
add_text(Converter *converter, MD_TEXTTYPE type, Slice text)
{
	int before = converter->text.len;

	if (type == MD_TEXT_ENTITY)
		markup_append_entity(&converter->text, text);
	else if (type == MD_TEXT_SOFTBR || type == MD_TEXT_BR)
		appendStringInfoChar(&converter->text, type == MD_TEXT_BR ? '\n' : ' ');
	else if (type != MD_TEXT_NULLCHAR)
		append_slice(&converter->text, text);
	if (converter->image_depth == 0)
		appendBinaryStringInfo(&converter->slug_text, converter->text.data + before,
		                       converter->text.len - before);
}

static void
handle(Converter *converter, Event event)
{
	CHECK_FOR_INTERRUPTS();
	if (event.kind == TEXT && event.type == MD_TEXT_HTML)
	{
		append_slice(&converter->html, event.text);
		return;
	}
	markup_append_html_text(&converter->text, (Slice){converter->html.data, converter->html.len});
	resetStringInfo(&converter->html);

	if (event.kind == TEXT)
		add_text(converter, event.type, event.text);
	else if (event.kind == ENTER_SPAN || event.kind == LEAVE_SPAN)
		converter->image_depth += event.type != MD_SPAN_IMG ? 0 : event.kind == ENTER_SPAN ? 1 : -1;
	else if (event.type != MD_BLOCK_H)
		separate(converter, event.type == MD_BLOCK_TD || event.type == MD_BLOCK_TH ? ' ' : '\n');
	else if (event.kind == ENTER_BLOCK)
		end_part(converter, FIELD_CONTENT);
	else
		end_heading(converter, event.detail);
}

/*
 * An error must not jump over md4c, which has memory of its own to free. It is raised afterwards.
 */
static int
dispatch(Converter *converter, Event event)
{
	MemoryContext caller = CurrentMemoryContext;

	if (converter->error != NULL)
		return -1;
	PG_TRY();
	{
		handle(converter, event);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		converter->error = CopyErrorData();
		FlushErrorState();
	}
	PG_END_TRY();
	return converter->error != NULL ? -1 : 0;
}

static int
enter_block(MD_BLOCKTYPE type, void *detail, void *converter)
{
	return dispatch(converter, (Event){.kind = ENTER_BLOCK, .type = type, .detail = detail});
}

static int
leave_block(MD_BLOCKTYPE type, void *detail, void *converter)
{
	return dispatch(converter, (Event){.kind = LEAVE_BLOCK, .type = type, .detail = detail});
}

static int
enter_span(MD_SPANTYPE type, void *detail UNUSED, void *converter)
{
	return dispatch(converter, (Event){.kind = ENTER_SPAN, .type = type});
}

static int
leave_span(MD_SPANTYPE type, void *detail UNUSED, void *converter)
{
	return dispatch(converter, (Event){.kind = LEAVE_SPAN, .type = type});
}

static int
take_text(MD_TEXTTYPE type, const MD_CHAR *bytes, MD_SIZE length, void *converter)
{
	return dispatch(converter, (Event){.kind = TEXT, .type = type, .text = {bytes, length}});
}

static void
convert(Converter *converter, Slice source)
{
	static const MD_PARSER parser = {.flags =
	                                     MD_FLAG_TABLES | MD_FLAG_STRIKETHROUGH | MD_FLAG_TASKLISTS,
	                                 .enter_block = enter_block,
	                                 .leave_block = leave_block,
	                                 .enter_span = enter_span,
	                                 .leave_span = leave_span,
	                                 .text = take_text};
	Slice declared_title;
	int result;

	source = markup_skip_front_matter(source, &declared_title);

	/* The copy ends in a zero byte, which keeps a parser that looks one byte too far in bounds. */
	result = md_parse(pnstrdup(source.bytes, source.length), (MD_SIZE) source.length, &parser,
	                  converter);
	if (converter->error != NULL)
		ReThrowError(converter->error);
	if (result != 0)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
		        errmsg("out of memory while parsing Markdown"));
	end_part(converter, FIELD_CONTENT);
	if (!converter->has_title && declared_title.bytes != NULL)
		document_add(&converter->document,
		             (DocumentPart){FIELD_TITLE, charset_from_utf8(declared_title), NO_SECTION});
}

Datum
sieve_markdown(PG_FUNCTION_ARGS)
{
	Converter converter = {.has_title = !PG_ARGISNULL(1)};

	if (PG_ARGISNULL(0) && PG_ARGISNULL(1))
		PG_RETURN_NULL();
	document_begin(&converter.document);
	initStringInfo(&converter.text);
	initStringInfo(&converter.slug_text);
	initStringInfo(&converter.html);
	converter.slugs = word_table_create(CurrentMemoryContext, 16, NULL);
	if (converter.has_title)
		document_add(&converter.document,
		             (DocumentPart){FIELD_TITLE, text_slice(PG_GETARG_TEXT_PP(1)), NO_SECTION});
	if (!PG_ARGISNULL(0))
		convert(&converter, text_to_utf8(PG_GETARG_TEXT_PP(0)));
	return document_finish(&converter.document);
}
