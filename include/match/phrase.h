/*
 * phrase.h
 *	  Finds where a phrase occurs in a row. Both functions use the program's working space.
 */
#ifndef SIEVE_MATCH_PHRASE_H
#define SIEVE_MATCH_PHRASE_H

#include "match/evaluate.h"

/* The last word of each match, in order, with the strictest tier at which that match holds. */
extern PlaceVector *phrase_find_ends(Program *program, const QueryNode *phrase, Row *row);

/* Reports the words of the matches that are in scope. */
extern void phrase_mark(Program *program, const QueryNode *phrase, Row *row, Scope scope,
                        MarkSink sink, void *state);

#endif
