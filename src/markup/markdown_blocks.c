/*
 * markdown_blocks.c
 *	  Groups Markdown's lines into blocks.
 *
 * At any line some containers are open, which are quotes and list items, and in the innermost at
 * most one leaf. A line first continues containers, then starts new ones, and then goes to a leaf.
 */
#include "postgres.h"

#include "markup/markdown_blocks.h"
#include "markup/markdown_html.h"
#include "markup/markdown_inlines.h"
#include "markup/markdown_line.h"
#include "text/scanning.h"

/* Any other container is a list item, and is stored as the indentation of its content. */
#define QUOTE 0

/* Deeper containers are parsed but not reported, since their leaves separate the text anyway. */
#define MAX_REPORTED_DEPTH 64

#define NOT_BLANK SIZE_MAX

typedef enum Leaf
{
	LEAF_NONE,
	LEAF_PARAGRAPH,
	LEAF_TABLE,
	LEAF_INDENTED_CODE,
	LEAF_FENCED_CODE,
	LEAF_HTML
} Leaf;

typedef struct BlockParser
{
	LinkLabels *labels;
	MarkdownListener *listener;
	InlineParser *inlines;
	ByteVector containers;
	size_t continued;   /* how many of them the line in hand is in */
	size_t blank_from;  /* the number of containers after which the last line was blank */
	bool item_is_empty; /* the innermost, which has had only its marker */

	Leaf leaf;
	StringInfoData lines; /* of the leaf, unless it is a table */
	Fence fence;
	HtmlBlock html;
} BlockParser;

static void
report(BlockParser *parser, MarkdownEvent event, Slice text)
{
	CHECK_FOR_INTERRUPTS();
	parser->listener->receive(parser->listener, event, text);
}

static void
report_text_block(BlockParser *parser, Slice element, Slice text)
{
	report(parser, MARKDOWN_OPEN, element);
	inline_parser_read(parser->inlines, slice_trim_end(text), false);
	report(parser, MARKDOWN_CLOSE, element);
}

static void
report_heading(BlockParser *parser, int level, Slice text)
{
	char element[] = {'h', (char) ('0' + level)};

	report_text_block(parser, (Slice){element, sizeof(element)}, text);
}

static void
report_row(BlockParser *parser, Slice text)
{
	report(parser, MARKDOWN_OPEN, LITERAL("td"));
	inline_parser_read(parser->inlines, slice_trim_end(text), true);
	report(parser, MARKDOWN_CLOSE, LITERAL("tr"));
}

/* Blank lines at the end are no part of indented code. */
static void
report_code(BlockParser *parser, Slice code)
{
	if (parser->leaf == LEAF_INDENTED_CODE)
		code.length = Min(find_byte(code, slice_trim_end(code).length, '\n') + 1, code.length);
	report(parser, MARKDOWN_OPEN, LITERAL("pre"));
	report(parser, MARKDOWN_TEXT, code);
	report(parser, MARKDOWN_CLOSE, LITERAL("pre"));
}

/* Returns the open paragraph's text without its link definitions, and closes it unreported. */
static Slice
take_paragraph(BlockParser *parser)
{
	parser->leaf = LEAF_NONE;
	return link_take_definitions(parser->labels, slice_of_buffer(&parser->lines));
}

static void
close_leaf(BlockParser *parser)
{
	Slice text = slice_of_buffer(&parser->lines);

	switch (parser->leaf)
	{
		case LEAF_NONE:
			break;
		case LEAF_PARAGRAPH:
			text = take_paragraph(parser);
			if (text.length > 0)
				report_text_block(parser, LITERAL("p"), text);
			break;
		case LEAF_TABLE:
			report(parser, MARKDOWN_CLOSE, LITERAL("table"));
			break;
		case LEAF_INDENTED_CODE:
		case LEAF_FENCED_CODE:
			report_code(parser, text);
			break;
		case LEAF_HTML:
			report(parser, MARKDOWN_HTML, text);
			break;
	}
	parser->leaf = LEAF_NONE;
	resetStringInfo(&parser->lines);
}

/*
 * Of the innermost. An item is reported as a list of its own, which the start of no other closes.
 */
static void
report_container(BlockParser *parser, MarkdownEvent event)
{
	CHECK_FOR_INTERRUPTS();
	if (parser->containers.count <= MAX_REPORTED_DEPTH)
		report(parser, event,
		       *vector_last(&parser->containers) == QUOTE ? LITERAL("blockquote") : LITERAL("ul"));
}

/* Closes the leaf, and the containers that the line in hand is not in. */
static void
close_blocks(BlockParser *parser)
{
	close_leaf(parser);
	for (; parser->containers.count > parser->continued; parser->containers.count--)
		report_container(parser, MARKDOWN_CLOSE);
}

static void
open_container(BlockParser *parser, uint8 container)
{
	close_blocks(parser);
	*vector_add(&parser->containers) = container;
	parser->continued++;
	report_container(parser, MARKDOWN_OPEN);
}

static void
open_leaf(BlockParser *parser, Leaf leaf)
{
	close_blocks(parser);
	parser->leaf = leaf;
}

/*
 * A blank line continues items up to the next quote, and pays for none of them with a byte. So if
 * the line before was blank from the same place, and has closed the rest, they are not tried again.
 */
static size_t
continue_with_blank(BlockParser *parser, size_t first)
{
	const ByteVector *containers = &parser->containers;
	size_t open = containers->count - parser->item_is_empty;

	if (parser->blank_from == first || first >= open)
		return Max(open, first);
	return find_byte((Slice){(const char *) containers->items, open}, first, QUOTE);
}

static void
continue_containers(BlockParser *parser, Line *line)
{
	size_t count = 0;

	for (; count < parser->containers.count && line->content.length > 0; count++)
	{
		uint8 container = parser->containers.items[count];

		if (container == QUOTE ? !line_take_quote_marker(line) : line->indent < container)
			break;
		line->indent -= container;
		CHECK_FOR_INTERRUPTS();
	}
	parser->continued = line->content.length > 0 ? count : continue_with_blank(parser, count);
	parser->blank_from = line->content.length > 0 ? NOT_BLANK : count;
	parser->item_is_empty = false;
	if (parser->continued > count)
		line->indent = 0;
}

static void
add_code_line(BlockParser *parser, Line *line, size_t indent)
{
	line->indent -= Min(indent, line->indent);
	line_append(&parser->lines, line);
}

static void
add_html_line(BlockParser *parser, Line *line)
{
	line->content = slice_trim_end(line->content);
	line_append(&parser->lines, line);
	if (html_block_ends_with(&parser->html, line->content))
		close_leaf(parser);
}

/* Code and HTML take a line whatever markers it has. False if no such leaf goes on. */
static bool
continue_verbatim(BlockParser *parser, Line *line)
{
	bool is_empty = line->content.length == 0;

	if (parser->leaf == LEAF_FENCED_CODE && line_closes_fence(line, parser->fence))
		close_leaf(parser);
	else if (parser->leaf == LEAF_FENCED_CODE)
		add_code_line(parser, line, parser->fence.indent);
	else if (parser->leaf == LEAF_INDENTED_CODE && (is_empty || line->indent >= CODE_INDENT))
		add_code_line(parser, line, CODE_INDENT);
	else if (parser->leaf == LEAF_HTML &&
	         (!is_empty || parser->html.ending != NULL || parser->html.in_comment))
		add_html_line(parser, line);
	else
		return false;
	return true;
}

static bool
continues_leaf(const BlockParser *parser, Leaf leaf)
{
	return parser->leaf == leaf && parser->continued == parser->containers.count;
}

/* Whether the line makes the paragraph above it a heading, or a table's header. */
static bool
read_underline(BlockParser *parser, const Line *line)
{
	int level = line_underlines_heading(line);
	Slice text = slice_of_buffer(&parser->lines);

	if (level > 0)
	{
		text = take_paragraph(parser);
		if (text.length == 0)
			return false;
		report_heading(parser, level, text);
		return true;
	}
	if (!line_underlines_table(line))
		return false;

	/* The header is the last line. */
	for (text.length--; text.length > 0 && text.bytes[text.length - 1] != '\n'; text.length--)
		CHECK_FOR_INTERRUPTS();
	text = slice_from(slice_of_buffer(&parser->lines), text.length);
	parser->lines.len -= (int) text.length;
	report_text_block(parser, LITERAL("p"), take_paragraph(parser));
	parser->leaf = LEAF_TABLE;
	report(parser, MARKDOWN_OPEN, LITERAL("table"));
	report_row(parser, text);
	return true;
}

/* Whether the line is a leaf, or the first of one that is not a paragraph. */
static bool
start_leaf(BlockParser *parser, Line *line)
{
	Slice text;
	int level;

	if (continues_leaf(parser, LEAF_PARAGRAPH) && read_underline(parser, line))
		return true;
	if ((level = line_read_heading(line, &text)) > 0)
	{
		close_blocks(parser);
		report_heading(parser, level, text);
	}
	else if (line_is_rule(line))
	{
		close_blocks(parser);
		report(parser, MARKDOWN_OPEN, LITERAL("hr"));
	}
	else if (line_opens_fence(line, &parser->fence))
		open_leaf(parser, LEAF_FENCED_CODE);
	else if (line->content.bytes[0] == '<' &&
	         html_block_starts(line->content, parser->leaf == LEAF_PARAGRAPH, &parser->html))
	{
		open_leaf(parser, LEAF_HTML);
		add_html_line(parser, line);
	}
	else
		return false;
	return true;
}

static bool
start_container(BlockParser *parser, Line *line)
{
	int container = QUOTE;

	if (!line_take_quote_marker(line) &&
	    (container = line_take_item_marker(line, continues_leaf(parser, LEAF_PARAGRAPH))) == 0)
		return false;
	open_container(parser, (uint8) container);
	parser->item_is_empty = container != QUOTE && line->content.length == 0;
	return true;
}

/* A paragraph goes on even if the line lacks the markers of its containers. */
static void
add_text_line(BlockParser *parser, Line *line)
{
	if (parser->leaf != LEAF_PARAGRAPH && line->indent >= CODE_INDENT)
	{
		open_leaf(parser, LEAF_INDENTED_CODE);
		add_code_line(parser, line, CODE_INDENT);
	}
	else if (continues_leaf(parser, LEAF_TABLE))
		report_row(parser, line->content);
	else
	{
		if (parser->leaf != LEAF_PARAGRAPH)
			open_leaf(parser, LEAF_PARAGRAPH);
		line->indent = 0;
		line_append(&parser->lines, line);
	}
}

static void
read_line(BlockParser *parser, Line line)
{
	continue_containers(parser, &line);
	if (parser->continued == parser->containers.count && continue_verbatim(parser, &line))
		return;
	while (line.content.length > 0 && line.indent < CODE_INDENT)
	{
		if (start_leaf(parser, &line))
			return;
		if (!start_container(parser, &line))
			break;
	}
	if (line.content.length == 0)
		close_blocks(parser);
	else
		add_text_line(parser, &line);
}

void
markdown_parse(Slice source, LinkLabels *labels, MarkdownListener *listener)
{
	BlockParser parser = {.labels = labels,
	                      .listener = listener,
	                      .inlines = inline_parser_create(labels, listener),
	                      .blank_from = NOT_BLANK};

	vector_init(&parser.containers);
	initStringInfo(&parser.lines);
	while (source.length > 0)
		read_line(&parser, line_begin(slice_take_line(&source)));
	parser.continued = 0;
	close_blocks(&parser);
	pfree(parser.lines.data);
	pfree(parser.containers.items);
}
