/*
 * restyle.h
 *	  Writes a folded word in the style of the typed one that it replaces.
 */
#ifndef SIEVE_TEXT_RESTYLE_H
#define SIEVE_TEXT_RESTYLE_H

#include "slice.h"

/* Takes the typed word as it was spelled and as it folds. All are in UTF-8, and none is empty. */
extern void append_restyled(StringInfo out, Slice word, Slice typed, Slice typed_folded);

#endif
