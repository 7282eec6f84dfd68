/*
 * visible.h
 *	  For the functions that tell which words an index has: only those of visible rows count.
 */
#ifndef SIEVE_WORDS_VISIBLE_H
#define SIEVE_WORDS_VISIBLE_H

#include "am/reading.h"
#include "words/vocabulary.h"

extern const Requirement words_index;

/* Whether any of the rows with these postings is visible. */
extern bool word_is_visible(Reading *reading, Segment *segment, uint32 postings);

/* The distinct words of a pending row, as a List of Slice; NIL if it is not visible. */
extern List *visible_words(Reading *reading, ItemPointerData tid, const struct varlena *value);

#endif
