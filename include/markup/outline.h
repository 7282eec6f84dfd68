/*
 * outline.h
 *	  Makes a document of a page's text: a part for each heading, and one for the text under it.
 *
 * All text here is UTF-8.
 */
#ifndef SIEVE_MARKUP_OUTLINE_H
#define SIEVE_MARKUP_OUTLINE_H

#include "document/document.h"
#include "markup/name_table.h"

typedef struct Outline
{
	StringInfoData text; /* of the part in hand, for the caller to append to */
	bool has_title;

	/* Private. */
	DocumentBuilder document;
	bool has_section;
	StringInfoData section;
	NameTable slugs;
	MemoryContext caller;
	MemoryContext page_memory;
	MemoryContext part_memory;
} Outline;

/*
 * Takes the arguments (body, title) of an SQL function, and adds the title if it is not NULL.
 * Whatever is allocated from here on is freed by outline_finish().
 */
extern void outline_begin(Outline *outline, FunctionCallInfo fcinfo);

/* Adds a title, unless there is one or this is empty. */
extern void outline_offer_title(Outline *outline, Slice title);

/* Appends a space or a newline, unless the text is empty or as well separated already. */
extern void outline_separate(StringInfo text, char separator);

/* Ends the text in hand as content. */
extern void outline_end_content(Outline *outline);

/*
 * Ends it as a heading, or as the title. A section with no id of its own gets the slug of a text.
 */
extern void outline_end_heading(Outline *outline, int level, Slice id, Slice slug_text);

extern Datum outline_finish(Outline *outline);

/* The first argument, in UTF-8 and without a byte-order mark. */
extern Slice outline_page_source(FunctionCallInfo fcinfo);

#endif
