/*
 * phrase.h
 *	  Finds where a phrase occurs in a row. The functions use the program's working space.
 */
#ifndef SIEVE_MATCH_PHRASE_H
#define SIEVE_MATCH_PHRASE_H

#include "match/program.h"

/* Is given a word of the row that a term matches. */
typedef void (*MarkSink)(void *state, uint32 term, Place place);

/* The last word of each match, in order, with the strictest tier at which that match holds. */
extern PlaceVector *phrase_find_ends(Program *program, const QueryNode *phrase, Row *row);

/* Whether the second term directly follows the first somewhere, both at that tier or stricter. */
extern bool phrase_terms_touch(Program *program, uint32 first, uint32 second, Tier loosest,
                               Row *row);

/* Reports the words of the matches that are in scope. */
extern void phrase_mark(Program *program, const QueryNode *phrase, Row *row, Scope scope,
                        MarkSink sink, void *state);

#endif
