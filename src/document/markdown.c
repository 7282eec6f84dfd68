/*
 * markdown.c
 *	  sieve_markdown().
 *
 * Markdown that has HTML in it is rendered, and read as HTML, since tags can span its blocks. The
 * rest goes straight from the parser to the outline, which is several times as fast.
 */
#include "postgres.h"

#include <md4c-html.h>
#include <md4c.h>

#include "miscadmin.h"

#include "compat.h"
#include "document/front_matter.h"
#include "document/html.h"
#include "document/html_parser.h"
#include "document/markdown_source.h"

SQL_FUNCTION(sieve_markdown);

#define DIALECT (MD_FLAG_TABLES | MD_FLAG_STRIKETHROUGH | MD_FLAG_TASKLISTS)

typedef enum EventKind
{
	ENTER_BLOCK,
	LEAVE_BLOCK,
	ENTER_SPAN,
	LEAVE_SPAN,
	TEXT,
	RENDERED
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
	Outline outline;
	bool in_heading;
	StringInfoData slug_text;
	int image_depth;
	bool has_html; /* or an entity; the parse stops there */
	StringInfoData html;
	ErrorData *error;
} Converter;

static void
add_text(Converter *converter, MD_TEXTTYPE type, Slice text)
{
	if (type == MD_TEXT_HTML || type == MD_TEXT_ENTITY)
		converter->has_html = true;
	else if (type == MD_TEXT_SOFTBR || type == MD_TEXT_BR)
		outline_separate(&converter->outline, type == MD_TEXT_BR ? '\n' : ' ');
	else
	{
		append_slice(&converter->outline.text, text);
		if (converter->in_heading && converter->image_depth == 0)
			append_slice(&converter->slug_text, text);
	}
}

static void
pass_heading(Converter *converter, Event event)
{
	converter->in_heading = event.kind == ENTER_BLOCK;
	if (converter->in_heading)
		outline_end_content(&converter->outline);
	else
		outline_end_heading(&converter->outline,
		                    (int) ((const MD_BLOCK_H_DETAIL *) event.detail)->level, NO_SECTION,
		                    (Slice){converter->slug_text.data, converter->slug_text.len});
	resetStringInfo(&converter->slug_text);
}

static void
handle(Converter *converter, Event event)
{
	CHECK_FOR_INTERRUPTS();
	if (event.kind == RENDERED)
	{
		/* Links by reference can make it any length. */
		if (converter->html.len + event.text.length <= 2 * MAX_PAGE_BYTES)
			append_slice(&converter->html, event.text);
	}
	else if (event.kind == TEXT)
		add_text(converter, event.type, event.text);
	else if (event.kind == ENTER_SPAN || event.kind == LEAVE_SPAN)
	{
		if (event.type != MD_SPAN_IMG)
			return;
		converter->image_depth += event.kind == ENTER_SPAN ? 1 : -1;
		outline_separate(&converter->outline, ' ');
	}
	else if (event.type == MD_BLOCK_H)
		pass_heading(converter, event);
	else
		outline_separate(&converter->outline,
		                 event.type == MD_BLOCK_TD || event.type == MD_BLOCK_TH ? ' ' : '\n');
}

/* An error must not jump over md4c, which has memory of its own to free. It is raised later. */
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
	return converter->error != NULL || converter->has_html ? -1 : 0;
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
take_rendered(const MD_CHAR *bytes, MD_SIZE length, void *converter)
{
	dispatch(converter, (Event){.kind = RENDERED, .text = {bytes, length}});
}

static void
check_result(const Converter *converter, bool succeeded)
{
	if (converter->error != NULL)
		ReThrowError(converter->error);
	if (!succeeded)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
		        errmsg("out of memory while parsing Markdown"));
}

/*
 * Prose mentions tags, and some of them would swallow the rest of the page. GitHub disables the
 * first kind, and the second are taken for mentions unless they are closed.
 */
static void
disable_mentioned_tags(StringInfo html)
{
	static const char *const always[] = {"title",   "textarea", "xmp",       "iframe",
	                                     "noembed", "noframes", "plaintext", "frameset"};
	static const char *const unless_closed[] = {"script", "style",    "template", "noscript",
	                                            "select", "datalist", "svg",      "math"};

	for (size_t i = 0; i < lengthof(always); i++)
		html_disable_tag(html, always[i], 0);
	for (size_t i = 0; i < lengthof(unless_closed); i++)
		html_disable_tag(html, unless_closed[i], html_find_last_end_tag(html, unless_closed[i]));
}

static void
convert(Converter *converter, const StringInfoData *source, FunctionCallInfo fcinfo)
{
	static const MD_PARSER parser = {.flags = DIALECT,
	                                 .enter_block = enter_block,
	                                 .leave_block = leave_block,
	                                 .enter_span = enter_span,
	                                 .leave_span = leave_span,
	                                 .text = take_text};
	int result = md_parse(source->data, source->len, &parser, converter);

	check_result(converter, result == 0 || converter->has_html);
	outline_end_content(&converter->outline);
	if (!converter->has_html)
		return;
	initStringInfo(&converter->html);
	result = md_html(source->data, source->len, take_rendered, converter, DIALECT, 0);
	check_result(converter, result == 0);
	disable_mentioned_tags(&converter->html);
	outline_begin(&converter->outline, fcinfo);
	html_add_to_outline(&converter->outline, &converter->html, true);
}

Datum
sieve_markdown(PG_FUNCTION_ARGS)
{
	Converter converter = {0};

	if (PG_ARGISNULL(0) && PG_ARGISNULL(1))
		PG_RETURN_NULL();
	outline_begin(&converter.outline, fcinfo);
	if (!PG_ARGISNULL(0))
	{
		Slice page = markdown_normalize_lines(outline_page_source(fcinfo));
		StringInfoData source;
		Slice declared_title;

		initStringInfo(&source);
		initStringInfo(&converter.slug_text);
		markdown_mend(front_matter_skip(page, &declared_title), &source);
		convert(&converter, &source, fcinfo);
		outline_offer_title(&converter.outline, declared_title);
	}
	return outline_finish(&converter.outline);
}
