/*
 * markdown_inlines.h
 *	  Tells the text of a paragraph, a heading or a table's row from its markup.
 */
#ifndef SIEVE_MARKUP_MARKDOWN_INLINES_H
#define SIEVE_MARKUP_MARKDOWN_INLINES_H

#include "markup/markdown_events.h"
#include "markup/markdown_links.h"

typedef struct InlineParser InlineParser;

extern InlineParser *inline_parser_create(LinkLabels *labels, MarkdownListener *listener);

/* The lines have no indentation. In a row, a bar closes the element "td" and opens another. */
extern void inline_parser_read(InlineParser *parser, Slice text, bool is_row);

#endif
