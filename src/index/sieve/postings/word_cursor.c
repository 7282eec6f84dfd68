/*
 * word_cursor.c
 *	  Reads blocks and positions as cursors come to them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/postings/word_cursor.h"

WordCursor *
word_cursor_create(Segment *segment, Postings postings, Tier tier)
{
	WordCursor *cursor = palloc(sizeof(WordCursor));

	cursor->segment = segment;
	cursor->tier = tier;
	cursor->decoded = NULL;
	cursor->index = 0;
	vector_init(&cursor->skips);
	cursor->rows = postings.rows;
	postings_read_skips(segment, postings, PG_UINT32_MAX, &cursor->skips);
	return cursor;
}

void
word_cursor_decode(WordCursor *cursor, const Skip *skip)
{
	cursor->index = 0;
	if (cursor->decoded == skip)
		return;
	CHECK_FOR_INTERRUPTS();
	cursor->decoded = NULL;
	block_open(&cursor->block, cursor->segment, skip);
	cursor->decoded = skip;
}

PhraseCursor *
phrase_cursor_create(WordCursor **words, int count)
{
	PhraseCursor *phrase = palloc(sizeof(PhraseCursor));

	*phrase = (PhraseCursor){.words = words, .count = count, .rarest = words[0]};
	for (int i = 1; i < count; i++)
		if (words[i]->rows < phrase->rarest->rows)
			phrase->rarest = words[i];
	vector_init(&phrase->reached);
	vector_init(&phrase->positions);
	return phrase;
}

/* Moves on each reached position that one of the others follows, and drops the rest. */
static void
follow_positions(Uint32Vector *reached, const Uint32Vector *others)
{
	size_t kept = 0;

	for (size_t i = 0, other = 0; i < reached->count && other < others->count;)
		if (others->items[other] <= reached->items[i])
			other++;
		else if (others->items[other] == reached->items[i++] + 1)
			reached->items[kept++] = others->items[other];
	reached->count = kept;
}

uint32
phrase_cursor_count(PhraseCursor *phrase, uint32 row)
{
	if (word_cursor_seek(phrase->rarest, row) != row)
		return 0;
	for (int i = 0; i < phrase->count; i++)
		if (word_cursor_seek(phrase->words[i], row) != row)
			return 0;
	word_cursor_positions(phrase->words[0], PG_UINT32_MAX, &phrase->reached);
	for (int i = 1; i < phrase->count && phrase->reached.count > 0; i++)
	{
		word_cursor_positions(phrase->words[i], PG_UINT32_MAX, &phrase->positions);
		follow_positions(&phrase->reached, &phrase->positions);
	}
	return (uint32) phrase->reached.count;
}
