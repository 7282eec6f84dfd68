/*
 * slug.h
 *	  The anchor that GitHub gives a heading.
 */
#ifndef SIEVE_DOCUMENT_SLUG_H
#define SIEVE_DOCUMENT_SLUG_H

#include "slice.h"

/* Of UTF-8 text, and before any number that tells it from an earlier one. */
extern char *slug_of(Slice heading);

#endif
