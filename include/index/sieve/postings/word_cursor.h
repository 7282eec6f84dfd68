/*
 * word_cursor.h
 *	  Finds any row among one word's postings, decoding one block at a time.
 */
#ifndef SIEVE_INDEX_SIEVE_POSTINGS_WORD_CURSOR_H
#define SIEVE_INDEX_SIEVE_POSTINGS_WORD_CURSOR_H

#include "index/sieve/postings/postings.h"

#define NO_ROW PG_UINT32_MAX

typedef struct WordCursor
{
	Segment *segment;
	uint32 rows;
	Tier tier;
	SkipVector skips;
	const Skip *decoded; /* or NULL */
	int index;           /* of the posting at hand */

	PostingBlock block;
} WordCursor;

/* The words that match one term. */
typedef struct TermCursors
{
	WordCursor **words;
	uint32 count;
	uint64 rows; /* of all of them */
} TermCursors;

/* Terms that follow each other. Only the rows of one word of the leading term are looked at. */
typedef struct PhraseCursor
{
	const TermCursors *terms;
	int count;
	uint32 slop;
	int leader;
	Uint32Vector reached;
	Uint32Vector positions;
	Uint32Vector more;
} PhraseCursor;

extern WordCursor *word_cursor_create(Segment *segment, Postings postings, Tier tier);
extern void word_cursor_decode(WordCursor *cursor, const Skip *skip);

/*
 * Goes to the first posting from that row on, in either direction, and returns its row or NO_ROW.
 */
static inline uint32
word_cursor_seek(WordCursor *cursor, uint32 row)
{
	const uint32 *rows = cursor->block.rows;
	int index = cursor->index;

	if (cursor->decoded == NULL || row < cursor->decoded->first_row ||
	    row > cursor->decoded->last_row)
	{
		const Skip *skip = skips_reaching(&cursor->skips, row);

		if (skip == cursor->skips.items + cursor->skips.count)
			return NO_ROW;
		word_cursor_decode(cursor, skip);
		index = 0;
	}
	else if (index > 0 && rows[index - 1] >= row)
		index = 0;
	while (index + 8 < cursor->block.size && rows[index + 7] < row)
		index += 8;
	while (index < cursor->block.size && rows[index] < row)
		index++;
	cursor->index = index;
	return index < cursor->block.size ? rows[index] : NO_ROW;
}

/* Of the posting at hand. */
static inline void
word_cursor_positions(WordCursor *cursor, uint32 row_length, Uint32Vector *positions)
{
	block_read_positions(&cursor->block, cursor->index, row_length, positions);
}

/* No row has the phrase more often than the leading term, which is the rarest that allows that. */
extern PhraseCursor *phrase_cursor_create(const TermCursors *terms, int count, uint32 slop);

/*
 * How often the phrase is in a row with that word, if need be from one part into the next. Unless
 * that is 0, the word's cursor is left on the row.
 */
extern uint32 phrase_cursor_count(PhraseCursor *phrase, WordCursor *word, uint32 row);

/* The same with any word of the leading term. */
extern uint32 phrase_cursor_count_all(PhraseCursor *phrase, uint32 row);

#endif
