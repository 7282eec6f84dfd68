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
phrase_cursor_create(const TermCursors *terms, int count, uint32 slop)
{
	PhraseCursor *phrase = palloc(sizeof(PhraseCursor));

	*phrase = (PhraseCursor){.terms = terms, .count = count, .slop = slop, .leader = count - 1};
	for (int i = count - 1; i-- > 0 && slop == 0;)
		if (terms[i].rows <= terms[phrase->leader].rows)
			phrase->leader = i;
	vector_init(&phrase->reached);
	vector_init(&phrase->positions);
	vector_init(&phrase->more);
	return phrase;
}

static inline bool
term_is_in_row(const TermCursors *term, uint32 row)
{
	for (uint32 i = 0; i < term->count; i++)
		if (word_cursor_seek(term->words[i], row) == row)
			return true;
	return false;
}

static void
read_positions(PhraseCursor *phrase, const TermCursors *term, uint32 row, Uint32Vector *positions)
{
	positions->count = 0;
	for (uint32 i = 0; i < term->count; i++)
	{
		if (word_cursor_seek(term->words[i], row) != row)
			continue;
		if (positions->count == 0)
		{
			word_cursor_positions(term->words[i], PG_UINT32_MAX, positions);
			continue;
		}
		word_cursor_positions(term->words[i], PG_UINT32_MAX, &phrase->more);
		memcpy(vector_reserve(positions, positions->count + phrase->more.count) + positions->count,
		       phrase->more.items, phrase->more.count * sizeof(uint32));
		positions->count += phrase->more.count;
		uint32s_sort_unique(positions);
	}
}

/* Keeps the positions that come at most slop words after a reached one. */
static void
follow_positions(const Uint32Vector *reached, Uint32Vector *positions, uint32 slop)
{
	size_t kept = 0;

	for (size_t i = 0, next = 0; i < positions->count; i++)
	{
		while (next < reached->count && reached->items[next] < positions->items[i])
			next++;
		if (next > 0 && positions->items[i] - reached->items[next - 1] - 1 <= slop)
			positions->items[kept++] = positions->items[i];
	}
	positions->count = kept;
}

uint32
phrase_cursor_count(PhraseCursor *phrase, WordCursor *word, uint32 row)
{
	TermCursors leader = {&word, 1, 0};

	if (word_cursor_seek(word, row) != row)
		return 0;
	for (int i = 0; i < phrase->count; i++)
		if (i != phrase->leader && !term_is_in_row(&phrase->terms[i], row))
			return 0;
	for (int i = 0; i < phrase->count && (i == 0 || phrase->reached.count > 0); i++)
	{
		Uint32Vector earlier = phrase->reached;

		read_positions(phrase, i == phrase->leader ? &leader : &phrase->terms[i], row,
		               &phrase->positions);
		if (i > 0)
			follow_positions(&earlier, &phrase->positions, phrase->slop);
		phrase->reached = phrase->positions;
		phrase->positions = earlier;
	}
	return (uint32) phrase->reached.count;
}

uint32
phrase_cursor_count_all(PhraseCursor *phrase, uint32 row)
{
	const TermCursors *leader = &phrase->terms[phrase->leader];
	uint32 count = 0;

	for (uint32 i = 0; i < leader->count; i++)
		count += phrase_cursor_count(phrase, leader->words[i], row);
	return count;
}
