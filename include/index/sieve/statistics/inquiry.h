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
	Term *terms; /* one for each of the question's, unless it is for parts */
	const Language *language;
	double all_rows; /* of the index */
	bool is_settled; /* by a sample of the segments. The others only add to a word's joined forms */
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

	return question->min_rows > 1 || question->edits > 1 ? (uint8) question_word(question).bytes[0]
	                                                     : 0;
}

static inline List *
add_word_copy(List *words, Slice word)
{
	Slice *kept = palloc(sizeof(Slice));

	*kept = slice_copy(word);
	return lappend(words, kept);
}

static inline void
inquiry_add_near(const Inquiry *inquiry, Slice word)
{
	Question *question = inquiry->question;

	if (!slice_equals(word, question_word(question)) && !word_is_marker(word))
		question->near = add_word_copy(question->near, word);
}

/* The words of one segment or log that match a term, by tier. */
typedef struct RowTally
{
	double sums[TIER_NONE];
	double most[TIER_NONE];
} RowTally;

/* A row with one form of a word often has another, so all but the commonest count for this much. */
#define FURTHER_WORDS_SHARE 0.3

static inline void
tally_add(RowTally *tally, Tier tier, uint32 rows)
{
	tally->sums[tier] += rows;
	tally->most[tier] = Max(tally->most[tier], rows);
}

static inline double
tally_rows(const RowTally *tally, Tier loosest)
{
	double sum = 0;
	double most = 0;

	for (Tier tier = TIER_EXACT; tier <= loosest; tier++)
	{
		sum += tally->sums[tier];
		most = Max(most, tally->most[tier]);
	}
	return most + ceil((sum - most) * FURTHER_WORDS_SHARE);
}

static inline void
inquiry_add_tally(const Inquiry *inquiry, const RowTally *tally)
{
	inquiry->question->rows += tally_rows(tally, TIER_FUZZY2);
	inquiry->question->close_rows += tally_rows(tally, TIER_INFIX);
	inquiry->question->exact_rows += tally_rows(tally, TIER_EXACT);
}

static inline void
inquiry_add_phrases(const Inquiry *inquiry, double rows)
{
	inquiry->question->rows += rows;
	inquiry->question->close_rows += rows;
}

static inline void
inquiry_add_part(const Inquiry *inquiry, size_t start, size_t end, uint32 rows)
{
	uint32 *sum = word_parts_rows(&inquiry->question->parts, start, end);

	*sum += Min(rows, PG_UINT32_MAX - *sum);
}

/* How many of some letters a word has, in order and with only single joiners between; or -1. */
static inline int
letters_within_joiners(Slice word, Slice letters)
{
	size_t count = 0;

	for (size_t i = 0; i < word.length; i++)
		if (count < letters.length && word.bytes[i] == letters.bytes[count])
			count++;
		else if (!is_joiner(word.bytes[i]) || i == 0 || count == letters.length ||
		         is_joiner(word.bytes[i - 1]) ||
		         (is_digit(word.bytes[i - 1]) && is_digit(letters.bytes[count])))
			return -1;
	return (int) count;
}

#endif
