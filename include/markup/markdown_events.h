/*
 * markdown_events.h
 *	  What the Markdown parser reports of a page: only that which bears on its text.
 */
#ifndef SIEVE_MARKUP_MARKDOWN_EVENTS_H
#define SIEVE_MARKUP_MARKDOWN_EVENTS_H

#include "slice.h"

typedef enum MarkdownEvent
{
	MARKDOWN_OPEN, /* a block; the text is the name of its HTML element */
	MARKDOWN_CLOSE,
	MARKDOWN_OPEN_IMAGE,
	MARKDOWN_CLOSE_IMAGE,
	MARKDOWN_TEXT,
	MARKDOWN_ENTITY, /* not yet decoded */
	MARKDOWN_HTML,   /* one tag or comment, or a whole block */
	MARKDOWN_SOFT_BREAK,
	MARKDOWN_HARD_BREAK
} MarkdownEvent;

typedef struct MarkdownListener MarkdownListener;

struct MarkdownListener
{
	/* The text lasts only for the call. */
	void (*receive)(MarkdownListener *listener, MarkdownEvent event, Slice text);

	/* Then blocks with no HTML and no entity can be left out. */
	bool wants_only_html;
};

#endif
