/*
 * outline.h
 *	  Makes a document of a page's text: a part for each heading, and one for the text under it.
 *
 * All text here is UTF-8.
 */
#ifndef SIEVE_DOCUMENT_OUTLINE_H
#define SIEVE_DOCUMENT_OUTLINE_H

#include "document/document.h"

typedef struct Outline
{
	StringInfoData text; /* of the part in hand, for the caller to append to */
	bool has_title;

	/* Private. */
	DocumentBuilder document;
	Slice section;
	struct word_table_hash *slugs; /* with the number of times each has been repeated */
} Outline;

/* Takes the arguments (body, title) of an SQL function, and adds the title if it is not NULL. */
extern void outline_begin(Outline *outline, FunctionCallInfo fcinfo);

/* Adds a title, unless there is one or this is empty. */
extern void outline_offer_title(Outline *outline, Slice title);

/* Appends a space or a newline, unless the text is empty or as well separated already. */
extern void outline_separate(Outline *outline, char separator);

/* Ends the text in hand as content. */
extern void outline_end_content(Outline *outline);

/* Ends it as a heading, or as the title. A section with no id of its own gets the slug of a text.
 */
extern void outline_end_heading(Outline *outline, int level, Slice id, Slice slug_text);

extern Datum outline_finish(Outline *outline);

/* No more of a page is read, so that what is made of it cannot be too large, which would be an
 * error. */
#define MAX_PAGE_BYTES ((size_t) 100 << 20)

/* The first argument, in UTF-8. */
extern Slice outline_page_source(FunctionCallInfo fcinfo);

#endif
