/*
 * html_nesting.h
 *	  Works out where each HTML element opens and closes, though its tags be missing or out of
 *	  order.
 *
 * These are the HTML standard's rules for building a tree, without those that move or copy what has
 * been read, which make that algorithm quadratic. So no tree is needed, only the open elements, and
 * a tag takes constant time. Text that strays between a table's cells stays where it is, and an
 * inline element that a block has closed is not opened again.
 */
#ifndef SIEVE_MARKUP_HTML_NESTING_H
#define SIEVE_MARKUP_HTML_NESTING_H

#include "markup/html_text.h"

typedef struct HtmlNesting HtmlNesting;

extern HtmlNesting *html_nesting_begin(HtmlText *text);

/* For reading the next token. */
extern HtmlContext html_nesting_context(const HtmlNesting *nesting);
extern void html_nesting_add(HtmlNesting *nesting, const HtmlToken *token);

/* Closes whatever is still open, and finishes the text. */
extern void html_nesting_finish(HtmlNesting *nesting);

#endif
