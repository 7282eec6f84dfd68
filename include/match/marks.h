/*
 * marks.h
 *	  Which words of a document a query marks.
 */
#ifndef SIEVE_MATCH_MARKS_H
#define SIEVE_MATCH_MARKS_H

#include "match/matcher.h"

/* A word that several terms match is credited to the strictest. */
typedef struct Mark
{
	uint16 term;    /* of a search's expansions, the term that was typed */
	uint8 strength; /* 0 if the word is no match, and otherwise higher for a stricter tier */
} Mark;

/* Has the matcher read the document, and returns a Mark for each position. */
extern Mark *marks_find(Matcher *matcher, Document document);

#endif
