/*
 * variants.h
 *	  The regular other spellings of a word, such as colour for color.
 */
#ifndef SIEVE_TEXT_VARIANTS_H
#define SIEVE_TEXT_VARIANTS_H

#include "slice.h"

#define MAX_VARIANTS 6

typedef struct Variants
{
	int count;
	Slice spellings[MAX_VARIANTS];
} Variants;

/* The rules are a language's variants or plurals, or NULL. Most results are no words at all. */
extern Variants variants_of(const char *rules, Slice spelling);

#endif
