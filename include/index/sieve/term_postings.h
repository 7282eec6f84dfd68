/*
 * term_postings.h
 *	  The postings of a search's terms in one segment, for any row in any order.
 */
#ifndef SIEVE_INDEX_SIEVE_TERM_POSTINGS_H
#define SIEVE_INDEX_SIEVE_TERM_POSTINGS_H

#include "index/sieve/vocabulary.h"
#include "index/sieve/word_cursor.h"
#include "match/program.h"

typedef struct RarePosting
{
	uint32 row;
	uint32 count;
	uint32 positions; /* the offset of its block's */
	uint32 before;    /* how many of those are other postings' */
	Spread spread;
	uint8 tier;
} RarePosting;

/* A term can have thousands of words, so those with one block are merged, and need no cursor. */
typedef struct TermPostings
{
	WordCursor **words;
	int word_count;
	VECTOR(RarePosting) rare; /* by row */
	size_t rare_at_hand;
} TermPostings;

typedef struct SearchPostings
{
	Row row; /* first, so that a Row is also its SearchPostings */
	Segment *segment;
	TermPostings *terms;
	uint32 row_number;
	ByteVector names;
	Uint32Vector positions;
} SearchPostings;

/* An exact term's word always has a cursor. NULL if all that could take more than the budget. */
extern SearchPostings *search_postings_create(const Program *program, const Vocabulary *vocabulary,
                                              size_t budget);
extern Row *search_postings_row(SearchPostings *postings, uint32 row);

extern size_t term_search_rare(const TermPostings *term, uint32 row);

/* The number of the first rare posting from that row on. */
static inline size_t
term_seek_rare(TermPostings *term, uint32 row)
{
	size_t at = term->rare_at_hand;

	if ((at > 0 && term->rare.items[at - 1].row >= row) ||
	    (at < term->rare.count && term->rare.items[at].row < row))
		term->rare_at_hand = term_search_rare(term, row);
	return term->rare_at_hand;
}

#endif
