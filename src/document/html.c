/*
 * html.c
 *	  sieve_html(): walks a page's tree, and separates its text where a browser would.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "document/html.h"
#include "document/html_parser.h"
#include "text/lines.h"

SQL_FUNCTION(sieve_html);

typedef enum Display
{
	DISPLAY_NONE,
	DISPLAY_INLINE,
	DISPLAY_APART, /* on the same line, but no part of a word beside it */
	DISPLAY_BLOCK
} Display;

typedef struct Walk
{
	Outline *outline;
	bool is_from_markdown;
	bool keeps_space;
	bool edits_text;         /* in a superscript or a reading, which no heading may cut */
	const char *anchor;      /* the last id since there was any text, or NULL */
	StringInfoData readings; /* of ruby text, which wait for the end of the block */

	/* While in a heading. */
	bool in_heading;
	const char *inner_anchor;
	StringInfoData slug_text;
} Walk;

static void walk_node(Walk *walk, const GumboNode *node);

static const char *
attribute(const GumboElement *element, const char *name)
{
	const GumboAttribute *found = gumbo_get_attribute(&element->attributes, name);

	return found != NULL ? found->value : NULL;
}

static Display
display_of(const GumboElement *element)
{
	const char *hidden = attribute(element, "hidden");

	if (hidden != NULL && pg_strcasecmp(hidden, "until-found") != 0)
		return DISPLAY_NONE;
	switch (element->tag)
	{
		/* clang-format off */
		case GUMBO_TAG_SCRIPT: case GUMBO_TAG_STYLE: case GUMBO_TAG_TEMPLATE: case GUMBO_TAG_TITLE:
		case GUMBO_TAG_NOSCRIPT: case GUMBO_TAG_NOEMBED: case GUMBO_TAG_NOFRAMES:
		case GUMBO_TAG_IFRAME: case GUMBO_TAG_DATALIST: case GUMBO_TAG_RP: case GUMBO_TAG_DESC:
			return DISPLAY_NONE;
		case GUMBO_TAG_A: case GUMBO_TAG_ABBR: case GUMBO_TAG_ACRONYM: case GUMBO_TAG_B:
		case GUMBO_TAG_BDI: case GUMBO_TAG_BDO: case GUMBO_TAG_BIG: case GUMBO_TAG_CITE:
		case GUMBO_TAG_CODE: case GUMBO_TAG_DATA: case GUMBO_TAG_DEL: case GUMBO_TAG_DFN:
		case GUMBO_TAG_EM: case GUMBO_TAG_FONT: case GUMBO_TAG_I: case GUMBO_TAG_INS:
		case GUMBO_TAG_KBD: case GUMBO_TAG_MARK: case GUMBO_TAG_NOBR: case GUMBO_TAG_RB:
		case GUMBO_TAG_RT: case GUMBO_TAG_RUBY: case GUMBO_TAG_S: case GUMBO_TAG_SAMP:
		case GUMBO_TAG_SMALL: case GUMBO_TAG_SPAN: case GUMBO_TAG_STRIKE: case GUMBO_TAG_STRONG:
		case GUMBO_TAG_SUB: case GUMBO_TAG_SUP: case GUMBO_TAG_TIME: case GUMBO_TAG_TT:
		case GUMBO_TAG_U: case GUMBO_TAG_VAR: case GUMBO_TAG_WBR:
			return DISPLAY_INLINE;
		case GUMBO_TAG_TD: case GUMBO_TAG_TH: case GUMBO_TAG_IMG: case GUMBO_TAG_Q:
		case GUMBO_TAG_BUTTON: case GUMBO_TAG_INPUT: case GUMBO_TAG_LABEL: case GUMBO_TAG_UNKNOWN:
			return DISPLAY_APART;
		/* clang-format on */
		default:
			return element->tag_namespace == GUMBO_NAMESPACE_HTML ? DISPLAY_BLOCK : DISPLAY_APART;
	}
}

static void
append_collapsed(Outline *outline, const char *text)
{
	while (*text != '\0')
	{
		size_t visible = strcspn(text, WHITE_SPACE);

		appendBinaryStringInfo(&outline->text, text, (int) visible);
		text += visible;
		if (*text != '\0')
			outline_separate(outline, ' ');
		text += strspn(text, WHITE_SPACE);
	}
}

static void
add_text(Walk *walk, const char *text)
{
	if (walk->keeps_space)
		appendStringInfoString(&walk->outline->text, text);
	else
		append_collapsed(walk->outline, text);
	if (walk->in_heading)
		appendStringInfoString(&walk->slug_text, text);
	if (text[strspn(text, WHITE_SPACE)] != '\0')
		walk->anchor = NULL;
}

static void
end_block(Walk *walk)
{
	outline_separate(walk->outline, '\n');
	if (walk->readings.len == 0)
		return;
	append_collapsed(walk->outline, walk->readings.data);
	resetStringInfo(&walk->readings);
	outline_separate(walk->outline, '\n');
}

static void
separate(Walk *walk, Display display)
{
	if (display == DISPLAY_BLOCK)
		end_block(walk);
	else if (display == DISPLAY_APART)
		outline_separate(walk->outline, ' ');
}

static void
walk_children(Walk *walk, const GumboElement *element)
{
	for (unsigned i = 0; i < element->children.length; i++)
		walk_node(walk, element->children.data[i]);
}

/* A number that is raised is written so, and the tokenizer then tells a footnote from a unit. */
static void
walk_superscript(Walk *walk, const GumboElement *element)
{
	static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
	StringInfo text = &walk->outline->text;
	int start = text->len;
	char *digits;

	walk_children(walk, element);
	if (text->len <= start ||
	    strspn(text->data + start, "0123456789") < (size_t) (text->len - start))
		return;
	digits = pnstrdup(text->data + start, text->len - start);
	text->len = start;
	if (!charset_can_spell((Slice){raised[0], strlen(raised[0])}))
		appendStringInfo(text, " %s ", digits);
	else
		for (const char *digit = digits; *digit != '\0'; digit++)
			appendStringInfoString(text, raised[*digit - '0']);
}

/* In its place it would come between the characters of the word that it explains. */
static void
walk_reading(Walk *walk, const GumboElement *element)
{
	StringInfo text = &walk->outline->text;
	int start = text->len;

	walk_children(walk, element);
	if (text->len <= start)
		return;
	appendBinaryStringInfo(&walk->readings, text->data + start, text->len - start);
	text->len = start;
}

/* A link to a heading can also go by an anchor in it, or by the section that it opens. */
static void
walk_heading(Walk *walk, const GumboElement *element, const char *id, const char *before)
{
	Slice slug_text;

	outline_end_content(walk->outline);
	resetStringInfo(&walk->slug_text);
	walk->inner_anchor = NULL;
	walk->in_heading = true;
	walk_children(walk, element);
	walk->in_heading = false;
	end_block(walk);
	slug_text = (Slice){walk->slug_text.data, walk->slug_text.len};
	if (!walk->is_from_markdown)
	{
		id = id != NULL ? id : walk->inner_anchor != NULL ? walk->inner_anchor : before;
		slug_text = slice_trim((Slice){walk->outline->text.data, walk->outline->text.len});
	}
	outline_end_heading(walk->outline, (int) (element->tag - GUMBO_TAG_H1) + 1,
	                    (Slice){id, id != NULL ? strlen(id) : 0}, slug_text);
	walk->anchor = NULL;
}

/* Returns the element's id, or NULL. */
static const char *
note_anchor(Walk *walk, const GumboElement *element)
{
	const char *id = attribute(element, "id");

	if (id == NULL && element->tag == GUMBO_TAG_A)
		id = attribute(element, "name");
	if (id == NULL || *id == '\0')
		return NULL;
	walk->anchor = id;
	if (walk->inner_anchor == NULL)
		walk->inner_anchor = id;
	return id;
}

static void
walk_element(Walk *walk, const GumboElement *element)
{
	const char *before = walk->anchor;
	const char *id = note_anchor(walk, element);
	bool kept_space = walk->keeps_space;
	bool edited_text = walk->edits_text;

	walk->edits_text |= element->tag == GUMBO_TAG_SUP || element->tag == GUMBO_TAG_RT;

	walk->keeps_space |= element->tag == GUMBO_TAG_PRE || element->tag == GUMBO_TAG_TEXTAREA;
	if (element->tag >= GUMBO_TAG_H1 && element->tag <= GUMBO_TAG_H6 && !walk->in_heading &&
	    !edited_text)
		walk_heading(walk, element, id, before);
	else if (element->tag == GUMBO_TAG_IMG && attribute(element, "alt") != NULL)
		append_collapsed(walk->outline, attribute(element, "alt"));
	else if (element->tag == GUMBO_TAG_SUP)
		walk_superscript(walk, element);
	else if (element->tag == GUMBO_TAG_RT)
		walk_reading(walk, element);
	else
		walk_children(walk, element);
	walk->keeps_space = kept_space;
	walk->edits_text = edited_text;
}

static void
offer_title(Walk *walk, const GumboElement *element)
{
	Outline title = {0};

	initStringInfo(&title.text);
	for (unsigned i = 0; i < element->children.length; i++)
		if (((const GumboNode *) element->children.data[i])->type == GUMBO_NODE_TEXT)
			append_collapsed(&title, ((const GumboNode *) element->children.data[i])->v.text.text);
	outline_offer_title(walk->outline, (Slice){title.text.data, title.text.len});
	pfree(title.text.data);
}

static void
walk_node(Walk *walk, const GumboNode *node)
{
	const GumboElement *element = &node->v.element;
	Display display;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->type == GUMBO_NODE_TEXT || node->type == GUMBO_NODE_WHITESPACE ||
	    node->type == GUMBO_NODE_CDATA)
		add_text(walk, node->v.text.text);
	if (node->type != GUMBO_NODE_ELEMENT)
		return;
	if (element->tag == GUMBO_TAG_TITLE && element->tag_namespace == GUMBO_NAMESPACE_HTML)
		offer_title(walk, element);
	display = display_of(element);
	if (display == DISPLAY_NONE)
		return;
	separate(walk, display);
	walk_element(walk, element);
	separate(walk, display);
}

void
html_add_to_outline(Outline *outline, StringInfo html, bool is_from_markdown)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve HTML walk", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	Walk walk = {.outline = outline, .is_from_markdown = is_from_markdown};

	initStringInfo(&walk.readings);
	initStringInfo(&walk.slug_text);
	walk_node(&walk, html_parse(html));
	outline_end_content(outline);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}

Datum
sieve_html(PG_FUNCTION_ARGS)
{
	Outline outline;

	if (PG_ARGISNULL(0) && PG_ARGISNULL(1))
		PG_RETURN_NULL();
	outline_begin(&outline, fcinfo);
	if (!PG_ARGISNULL(0))
	{
		StringInfoData html;

		initStringInfo(&html);
		append_slice(&html, slice_without_byte_order_mark(outline_page_source(fcinfo)));
		html_add_to_outline(&outline, &html, false);
		pfree(html.data);
	}
	return outline_finish(&outline);
}
