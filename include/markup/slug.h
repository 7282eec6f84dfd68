/*
 * slug.h
 *	  The anchor that GitHub gives a heading.
 */
#ifndef SIEVE_MARKUP_SLUG_H
#define SIEVE_MARKUP_SLUG_H

#include "markup/name_table.h"

/*
 * Sets a slug to that of a heading, which is UTF-8. A number tells it from the earlier ones of its
 * page, which the table remembers.
 */
extern void slug_make(StringInfo slug, Slice heading, NameTable *earlier);

#endif
