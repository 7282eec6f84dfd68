/*
 * markdown_html.h
 *	  Tells which parts of Markdown are HTML. CommonMark is stricter about that than browsers are.
 */
#ifndef SIEVE_MARKUP_MARKDOWN_HTML_H
#define SIEVE_MARKUP_MARKDOWN_HTML_H

#include "slice.h"

/*
 * These return the offset after a tag, comment or entity, or 0 if none starts there. *unclosed is 0
 * for a new text, and then remembers what has been sought to its end in vain.
 */
extern size_t markdown_skip_html(Slice text, size_t at, int *unclosed);
extern size_t markdown_skip_entity(Slice text, size_t at);

typedef struct HtmlBlock
{
	const char *ending; /* what its last line holds, or NULL if it goes on to a blank line */
	bool is_raw_text;   /* the end tag of any such element ends it */
	bool in_comment;    /* a blank line does not end it there */
} HtmlBlock;

/* Whether a line, without its indentation, starts a block of HTML. */
extern bool html_block_starts(Slice line, bool in_paragraph, HtmlBlock *block);

/* Takes each line of the block, and tells whether it is the last. */
extern bool html_block_ends_with(HtmlBlock *block, Slice line);

#endif
