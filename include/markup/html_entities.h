/*
 * html_entities.h
 *	  Decodes character references, such as &eacute; and &#233;.
 */
#ifndef SIEVE_MARKUP_HTML_ENTITIES_H
#define SIEVE_MARKUP_HTML_ENTITIES_H

#include "kernel/utf8.h"
#include "slice.h"

/* Where a reference stands, which decides whether it needs its semicolon. */
typedef enum EntityContext
{
	ENTITY_IN_TEXT,
	ENTITY_IN_ATTRIBUTE,
	ENTITY_IN_MARKDOWN
} EntityContext;

typedef struct EntityRoom
{
	char bytes[2 * UTF8_MAX_BYTES];
} EntityRoom;

/*
 * Takes a piece off a text that is not empty: either one reference, which it decodes into the
 * room, or all that comes before the next.
 */
extern Slice html_take_decoded(Slice *text, EntityContext context, EntityRoom *room);

#endif
