/*
 * snippet_text.h
 *	  Writes out the passage that has been chosen for a snippet.
 */
#ifndef SIEVE_MATCH_SNIPPET_TEXT_H
#define SIEVE_MATCH_SNIPPET_TEXT_H

#include "slice.h"

/* All in UTF-8. */
typedef struct SnippetStyle
{
	int32 max_words;
	Slice start_mark;
	Slice stop_mark;
	bool escape;
	Slice ellipsis;
} SnippetStyle;

/* Takes a part's text, which of its words to show, and whether each of those is to be marked. */
extern Slice snippet_write(Slice text, uint32 first, uint32 count, const bool *marked,
                           const SnippetStyle *style);

#endif
