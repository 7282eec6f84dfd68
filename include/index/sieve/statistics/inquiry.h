/*
 * inquiry.h
 *	  A search's question, prepared once for all the segments and logs that will add to its answer.
 */
#ifndef SIEVE_INDEX_SIEVE_STATISTICS_INQUIRY_H
#define SIEVE_INDEX_SIEVE_STATISTICS_INQUIRY_H

#include "index/sieve/layout.h"
#include "match/term.h"
#include "search/statistics_source.h"

typedef struct Inquiry
{
	Question *question;
	Term *term;      /* for near words, and for a word that is not exact; otherwise NULL */
	double all_rows; /* of the index */
} Inquiry;

/* A word with that many rows in all has its share of them in some segment or log. */
static inline uint32
inquiry_share(const Inquiry *inquiry, double rows, const FieldTotals *totals)
{
	return (uint32) fmax(ceil(rows * totals->rows_with_words / inquiry->all_rows), 1);
}

/* What a near word has to start with, or 0. */
static inline uint8
inquiry_first_byte(const Inquiry *inquiry)
{
	const Question *question = inquiry->question;

	return question->min_rows > 1 || question->edits > 1 ? (uint8) question->word.bytes[0] : 0;
}

static inline void
inquiry_add_near(const Inquiry *inquiry, Slice word)
{
	Question *question = inquiry->question;
	Slice *kept;

	if (slice_equals(word, question->word) || word_is_marker(word))
		return;
	kept = palloc(sizeof(Slice));
	*kept = slice_copy(word);
	question->near = lappend(question->near, kept);
}

#endif
