/*
 * html_elements.h
 *	  What each HTML element does to the nesting of others and to the text in it.
 */
#ifndef SIEVE_MARKUP_HTML_ELEMENTS_H
#define SIEVE_MARKUP_HTML_ELEMENTS_H

#include "slice.h"

typedef enum Display
{
	DISPLAY_NONE,
	DISPLAY_INLINE,
	DISPLAY_APART, /* on the same line, but no part of a word beside it */
	DISPLAY_BLOCK
} Display;

/* The elements that have rules of their own. */
typedef enum HtmlKind
{
	HTML_ORDINARY,
	HTML_ROOT,
	HTML_PARAGRAPH,
	HTML_HEADING,
	HTML_LIST,
	HTML_LIST_ITEM,
	HTML_DEFINITION,
	HTML_TABLE,
	HTML_TABLE_PART,
	HTML_ROW_GROUP,
	HTML_ROW,
	HTML_CELL,
	HTML_TEMPLATE,
	HTML_BUTTON,
	HTML_LINK,
	HTML_OPTION,
	HTML_OPTION_GROUP,
	HTML_READING,
	HTML_RUBY_PART,
	HTML_SUPERSCRIPT,
	HTML_IMAGE,
	HTML_LINE_BREAK,
	HTML_TITLE,
	HTML_SCRIPT,
	HTML_PLAIN_TEXT,
	HTML_FOREIGN_ROOT,
	HTML_KIND_COUNT
} HtmlKind;

#define TRAIT_VOID 0x001 /* has no content and no end tag */
#define TRAIT_ENDS_PARAGRAPH 0x002
#define TRAIT_SPECIAL 0x004     /* the end tag of an inline element does not close it */
#define TRAIT_WITHIN_ITEM 0x008 /* special, but the next item of a list closes it */
#define TRAIT_SCOPE 0x010       /* the tags in it close nothing around it */
#define TRAIT_FORMATTING 0x020  /* its end tag counts even in a block that it holds */
#define TRAIT_RAW_TEXT 0x040    /* holds no tags */
#define TRAIT_DECODED 0x080     /* raw text, but with character references */
#define TRAIT_KEEPS_SPACE 0x100
#define TRAIT_ENDS_FOREIGN 0x200 /* closes any SVG or MathML that it is in */
#define TRAIT_HOLDS_HTML 0x400   /* as an element of SVG or MathML */

typedef struct HtmlElement
{
	char name[16];
	Display display;
	HtmlKind kind;
	int traits;
} HtmlElement;

#define HTML_ELEMENT_COUNT 151

/* The last stands for all that are not in the table. */
extern const HtmlElement html_elements[];
#define HTML_UNKNOWN_ELEMENT (&html_elements[HTML_ELEMENT_COUNT - 1])

/* The name can be in any case. */
extern const HtmlElement *html_element_named(Slice name);

#endif
