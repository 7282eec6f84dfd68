/*
 * html_tokenizer.h
 *	  Cuts HTML into tags and text, by the rules of the HTML standard. It allocates nothing.
 */
#ifndef SIEVE_MARKUP_HTML_TOKENIZER_H
#define SIEVE_MARKUP_HTML_TOKENIZER_H

#include "markup/html_elements.h"

typedef enum HtmlTokenType
{
	HTML_TOKEN_TEXT, /* with its character references still in it */
	HTML_TOKEN_LITERAL,
	HTML_TOKEN_START_TAG,
	HTML_TOKEN_END_TAG,
	HTML_TOKEN_COMMENT /* or a doctype, or a tag that the text ends in */
} HtmlTokenType;

typedef struct HtmlToken
{
	HtmlTokenType type;
	Slice text; /* or the tag's name */
	const HtmlElement *element;
	bool closes_itself;

	/*
	 * The attributes that bear on the text, not yet decoded. The bytes of an absent one are NULL.
	 */
	Slice id;
	Slice name;
	Slice alt;
	Slice hidden;
} HtmlToken;

/* What the open elements mean for the next token. */
typedef struct HtmlContext
{
	const HtmlElement *raw_text; /* the element that only its own end tag ends, or NULL */
	bool is_foreign;
} HtmlContext;

/* Takes a token off a text that is not empty. */
extern void html_take_token(Slice *html, HtmlContext context, HtmlToken *token);

/* Whether a tag with that name starts at an offset. The opening is "<" or "</". */
extern bool html_has_tag_at(Slice html, size_t at, const char *opening, const char *name);

#endif
