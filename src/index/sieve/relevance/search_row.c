/*
 * search_row.c
 *	  Gives one row its exact rank, reading positions only from the blocks that have it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/relevance/search_row.h"
#include "index/sieve/postings/stored_parts.h"
#include "match/evaluate.h"

struct SearchRow
{
	Row row; /* first, so that a Row is also its SearchRow */
	SearchLists *lists;
	uint32 number;
	const RowPosting *postings;
	uint32 *chains; /* for each term, its first posting; those count from 1 */
	ByteVector names;
	Uint32Vector positions;
	PostingBlock block;
};

static bool
next_by_cursor(SearchRow *row, const TermCursors *term, uint32 *cursor, Hits *hits)
{
	while (*cursor < term->count)
	{
		WordCursor *word = term->words[(*cursor)++];

		if (word_cursor_seek(word, row->number) != row->number)
			continue;
		word_cursor_positions(word, row_parts_length(&row->row.row_parts), &row->positions);
		*hits = (Hits){row->positions.items, (uint32) row->positions.count, word->tier};
		return true;
	}
	return false;
}

static bool
next_hits(Row *shown, uint32 term, uint32 *cursor, Hits *hits)
{
	SearchRow *row = (SearchRow *) shown;
	const RowPosting *posting;

	if (row->lists->terms[term].words != NULL)
		return next_by_cursor(row, &row->lists->terms[term], cursor, hits);
	*cursor = *cursor == 0 ? row->chains[term] : row->postings[*cursor - 1].next;
	if (*cursor == 0)
		return false;
	CHECK_FOR_INTERRUPTS();
	posting = &row->postings[*cursor - 1];
	block_open_without_rows(&row->block, row->lists->vocabulary->segment, posting->source.offset,
	                        posting->source.size);
	block_read_positions(&row->block, (int) posting->index, row_parts_length(&shown->row_parts),
	                     &row->positions);
	*hits = (Hits){row->positions.items, (uint32) row->positions.count, posting->source.tier};
	return true;
}

SearchRow *
search_row_create(SearchLists *lists)
{
	SearchRow *row = palloc(sizeof(SearchRow));

	row->row = (Row){.next_hits = next_hits};
	row->lists = lists;
	row->chains = palloc0(lists->plan->term_count * sizeof(uint32));
	row->block.size = 0;
	vector_init(&row->row.row_parts.parts);
	vector_init(&row->names);
	vector_init(&row->positions);
	return row;
}

float
search_row_rank(SearchRow *row, uint32 number, RowPosting *postings, uint32 count)
{
	float rank;

	stored_parts_read(row->lists->vocabulary->segment, number, &row->row.row_parts, &row->names);
	row->number = number;
	row->postings = postings;
	for (uint32 i = 0; i < count; i++)
	{
		postings[i].next = row->chains[postings[i].source.term];
		row->chains[postings[i].source.term] = i + 1;
	}
	rank = (float) program_rank(row->lists->plan->program, &row->row).rank;
	for (uint32 i = 0; i < count; i++)
		row->chains[postings[i].source.term] = 0;
	return rank;
}
