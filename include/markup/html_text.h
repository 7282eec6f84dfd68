/*
 * html_text.h
 *	  Writes the text that a reader of a page sees into an outline, as elements open and close.
 */
#ifndef SIEVE_MARKUP_HTML_TEXT_H
#define SIEVE_MARKUP_HTML_TEXT_H

#include "markup/html_tokenizer.h"
#include "markup/outline.h"

typedef struct HtmlText
{
	Outline *outline;
	bool is_markdown; /* then a heading with no id gets exactly GitHub's */
	bool keeps_all_space;

	/* Private. First, how many of the open elements hide text, keep its spaces, and rewrite it. */
	int hiding;
	int keeping_space;
	int rewriting;
	StringInfoData anchor;   /* the last id since there was any text */
	StringInfoData readings; /* of ruby text, which wait for the end of the block */
	bool in_title;
	StringInfoData title;

	bool in_heading;
	bool has_heading_id; /* which no anchor in the heading can replace */
	StringInfoData heading_id;
	StringInfoData slug_text;
} HtmlText;

/* What is to be done when an element closes. */
typedef struct HtmlBox
{
	Display display;
	HtmlKind kind;
	bool keeps_space;
	int level; /* of a heading */
	int start; /* of its text in the outline's */
} HtmlBox;

extern void html_text_init(HtmlText *text, Outline *outline);
extern HtmlBox html_text_open(HtmlText *text, const HtmlToken *tag, bool is_foreign);
extern void html_text_close(HtmlText *text, HtmlBox box);

/* Both take decoded text. That which stands for an image is no part of a slug from Markdown. */
extern void html_text_add(HtmlText *text, Slice characters);
extern void html_text_add_alternative(HtmlText *text, Slice characters);

extern void html_text_finish(HtmlText *text);

#endif
