/*
 * html.h
 *	  The text that a reader of an HTML page sees.
 */
#ifndef SIEVE_DOCUMENT_HTML_H
#define SIEVE_DOCUMENT_HTML_H

#include "document/outline.h"

/*
 * Adds the page, which is UTF-8 and may be changed, to an outline. If it was made from Markdown,
 * headings with no id get exactly GitHub's.
 */
extern void html_add_to_outline(Outline *outline, StringInfo html, bool is_from_markdown);

#endif
