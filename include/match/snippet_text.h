/*
 * snippet_text.h
 *	  Writes out the passages that have been chosen for a snippet.
 */
#ifndef SIEVE_MATCH_SNIPPET_TEXT_H
#define SIEVE_MATCH_SNIPPET_TEXT_H

#include "match/marks.h"

/* All in UTF-8. */
typedef struct SnippetStyle
{
	int32 max_words;
	Slice start_mark;
	Slice stop_mark;
	bool escape;
	Slice ellipsis;
} SnippetStyle;

typedef VECTOR(Slice) SliceVector;

/* Takes a part's text, which of its words to show, and their marks. */
extern void snippet_append(StringInfo out, Slice text, uint32 first, uint32 count,
                           const Mark *marks, const SnippetStyle *style);

/* Unless the snippet ends with one already. */
extern void snippet_append_ellipsis(StringInfo out, const SnippetStyle *style);

/* What would stand between each pair of marks, in a snippet of all of a part. */
extern SliceVector snippet_find_marked(Slice text, const Mark *marks, uint32 count);

#endif
