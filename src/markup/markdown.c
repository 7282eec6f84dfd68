/*
 * markdown.c
 *	  sieve_markdown().
 *
 * Markdown's blocks are read as the HTML elements that they stand for, since tags in the page can
 * span them. A survey comes first, to find the definitions of links and the end tags.
 */
#include "postgres.h"

#include "compat.h"
#include "markup/front_matter.h"
#include "markup/html_entities.h"
#include "markup/html_nesting.h"
#include "markup/markdown_blocks.h"
#include "text/scanning.h"

SQL_FUNCTION(sieve_markdown);

/*
 * Prose mentions tags, and some of them would swallow the rest of the page. GitHub disables the
 * first kind, and the second are taken for mentions unless they are closed.
 */
static const char *const always_mentioned[] = {"title",   "textarea", "xmp",       "iframe",
                                               "noembed", "noframes", "plaintext", "frameset"};
static const char *const mentioned_unless_closed[] = {"script", "style",    "template", "noscript",
                                                      "select", "datalist", "svg",      "math"};

/* Places in the page are counted in the bytes of its HTML alone. */
typedef struct Survey
{
	MarkdownListener listener;
	bool has_html; /* or an entity */
	size_t html_bytes;
	size_t last_end_tags[lengthof(mentioned_unless_closed)];
} Survey;

typedef struct Converter
{
	MarkdownListener listener;
	const Survey *survey;
	size_t html_bytes;
	int image_depth;
	HtmlText text;
	HtmlNesting *nesting;
} Converter;

static void
survey_event(MarkdownListener *listener, MarkdownEvent event, Slice text)
{
	Survey *survey = (Survey *) listener;

	survey->has_html |= event == MARKDOWN_HTML || event == MARKDOWN_ENTITY;
	if (event != MARKDOWN_HTML)
		return;
	for (size_t at = 0; (at = find_word(text, at, "</")) < text.length; at++)
		for (size_t i = 0; i < lengthof(mentioned_unless_closed); i++)
			if (html_has_tag_at(text, at, "</", mentioned_unless_closed[i]))
				survey->last_end_tags[i] = survey->html_bytes + at;
	survey->html_bytes += text.length;
}

static bool
is_mention(const Survey *survey, const HtmlToken *tag, size_t place)
{
	for (size_t i = 0; i < lengthof(always_mentioned); i++)
		if (strcmp(tag->element->name, always_mentioned[i]) == 0)
			return true;
	for (size_t i = 0; i < lengthof(mentioned_unless_closed); i++)
		if (strcmp(tag->element->name, mentioned_unless_closed[i]) == 0)
			return tag->type == HTML_TOKEN_START_TAG && place >= survey->last_end_tags[i];
	return false;
}

static void
add_html(Converter *converter, Slice html)
{
	converter->html_bytes += html.length;
	while (html.length > 0)
	{
		size_t place = converter->html_bytes - html.length;
		HtmlToken token;

		html_take_token(&html, html_nesting_context(converter->nesting), &token);
		if (token.element != NULL && is_mention(converter->survey, &token, place))
			token.element = HTML_UNKNOWN_ELEMENT;
		html_nesting_add(converter->nesting, &token);
	}
}

static void
add_tag(Converter *converter, HtmlTokenType type, Slice name)
{
	if (html_nesting_context(converter->nesting).raw_text == NULL)
		html_nesting_add(
			converter->nesting,
			&(HtmlToken){.type = type, .text = name, .element = html_element_named(name)});
}

static void
add_text(Converter *converter, Slice text)
{
	if (converter->image_depth > 0)
		html_text_add_alternative(&converter->text, text);
	else
		html_nesting_add(converter->nesting,
		                 &(HtmlToken){.type = HTML_TOKEN_LITERAL, .text = text});
}

static void
convert_event(MarkdownListener *listener, MarkdownEvent event, Slice text)
{
	Converter *converter = (Converter *) listener;
	EntityRoom room;

	switch (event)
	{
		case MARKDOWN_OPEN:
		case MARKDOWN_CLOSE:
			add_tag(converter, event == MARKDOWN_OPEN ? HTML_TOKEN_START_TAG : HTML_TOKEN_END_TAG,
			        text);
			break;
		case MARKDOWN_OPEN_IMAGE:
		case MARKDOWN_CLOSE_IMAGE:
			converter->image_depth += event == MARKDOWN_OPEN_IMAGE ? 1 : -1;
			add_tag(converter, HTML_TOKEN_START_TAG, LITERAL("img"));
			break;
		case MARKDOWN_TEXT:
			add_text(converter, text);
			break;
		case MARKDOWN_ENTITY:
			add_text(converter, html_take_decoded(&text, ENTITY_IN_MARKDOWN, &room));
			break;
		case MARKDOWN_HTML:
			add_html(converter, text);
			break;
		case MARKDOWN_SOFT_BREAK:
			if (converter->survey->has_html)
				add_text(converter, LITERAL("\n"));
			else
				outline_separate(&converter->text.outline->text, ' ');
			break;
		case MARKDOWN_HARD_BREAK:
			add_tag(converter, HTML_TOKEN_START_TAG, LITERAL("br"));
			break;
	}
}

static void
convert(Outline *outline, Slice source)
{
	Survey survey = {.listener = {survey_event, .wants_only_html = true}};
	Converter converter = {.listener = {convert_event}, .survey = &survey};
	LinkLabels labels;

	link_labels_init(&labels);
	markdown_parse(source, &labels, &survey.listener);
	html_text_init(&converter.text, outline);
	converter.text.is_markdown = true;
	converter.text.keeps_all_space = !survey.has_html;
	converter.nesting = html_nesting_begin(&converter.text);
	markdown_parse(source, &labels, &converter.listener);
	html_nesting_finish(converter.nesting);
}

static Slice
with_newlines(Slice source)
{
	StringInfoData copy;

	if (find_byte(source, 0, '\r') == source.length)
		return source;
	initStringInfo(&copy);
	append_with_newlines(&copy, source);
	return slice_of_buffer(&copy);
}

Datum
sieve_markdown(PG_FUNCTION_ARGS)
{
	Outline outline;

	if (PG_ARGISNULL(0) && PG_ARGISNULL(1))
		PG_RETURN_NULL();
	outline_begin(&outline, fcinfo);
	if (!PG_ARGISNULL(0))
	{
		Slice declared_title;

		convert(&outline,
		        front_matter_skip(with_newlines(outline_page_source(fcinfo)), &declared_title));
		outline_offer_title(&outline, declared_title);
	}
	return outline_finish(&outline);
}
