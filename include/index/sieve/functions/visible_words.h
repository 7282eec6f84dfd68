/*
 * visible_words.h
 *	  For the functions that tell which words an index has: only those of visible rows count.
 */
#ifndef SIEVE_INDEX_SIEVE_FUNCTIONS_VISIBLE_WORDS_H
#define SIEVE_INDEX_SIEVE_FUNCTIONS_VISIBLE_WORDS_H

#include "am/functions/index_visitor.h"
#include "index/sieve/vocabulary/vocabulary.h"

extern const Requirement sieve_index;

/* Whether any of the rows with these postings is visible. */
extern bool postings_are_visible(IndexVisitor *visitor, Segment *segment, Postings postings);

/* The same for a folded word, in any spelling. */
extern bool word_is_visible(IndexVisitor *visitor, Vocabulary *vocabulary, Slice word);

/* The distinct words of a pending row, as a List of Slice; NIL if it is not visible. */
extern List *visible_words(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value);

#endif
