/*
 * passages.h
 *	  Chooses the passages that a snippet shows.
 */
#ifndef SIEVE_MATCH_PASSAGES_H
#define SIEVE_MATCH_PASSAGES_H

#include "match/marks.h"

/* Words of one part. */
typedef struct Passage
{
	uint32 part;
	uint32 start;
	uint32 end;
} Passage;

typedef VECTOR(Passage) Passages;

/*
 * Up to that many passages of that many words, in the order of the text, which do not overlap.
 * With no mark, it is the opening of the content. Only a row with no words has none.
 */
extern Passages passages_choose(const RowParts *row_parts, const Mark *marks, uint32 terms,
                                uint32 width, uint32 wanted);

#endif
