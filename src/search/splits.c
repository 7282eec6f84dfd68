/*
 * splits.c
 *	  Tells the splits that people write from those that are two words by chance.
 *
 * Most cuts of a word are the second kind, and a phrase of common words is slow to find. So unless
 * the word is absent or a part is rare, a split has to be a usual spelling.
 */
#include "postgres.h"

#include "search/splits.h"

/* Of the rows of the word, and of those of its rarest part. A smaller sample shows that. */
#define USUAL_SHARE (1.0 / 16)
#define MANY_ROWS 32
#define QUICKLY_SAMPLED_ROWS 32

/* A split of an absent word is tried even if the sample missed it, unless its parts are common. */
#define MAX_UNSEEN_ROWS 1024

static bool
has_to_be_usual(const Split *split)
{
	return split->rows_of_word >= MANY_ROWS ||
	       (split->rows_of_word > 0 && split->rows_of_rarest_part > SAMPLED_ROWS);
}

static bool
cannot_be_judged(const Split *split, const StatisticsSource *source)
{
	return source->is_sample && split->rows_of_word == 0;
}

void
split_ask(Split *split, const StatisticsSource *source, List **batch)
{
	bool is_quick = has_to_be_usual(split);

	split->phrase = NULL;
	if (split->rows_of_rarest_part == 0 || cannot_be_judged(split, source) ||
	    (split->rows_of_word >= MANY_ROWS &&
	     split->rows_of_rarest_part < split->rows_of_word * USUAL_SHARE))
		return;
	split->phrase =
		question_ask(batch, (Question){ASK_PHRASE, .phrase = split->terms,
	                                   .sample = is_quick ? QUICKLY_SAMPLED_ROWS : SAMPLED_ROWS,
	                                   .is_shared_out = is_quick});
}

double
split_rows(const Split *split, const StatisticsSource *source)
{
	double rarest = split->rows_of_rarest_part;
	double rows;

	if (split->phrase == NULL)
		return cannot_be_judged(split, source);
	rows = split->phrase->rows;
	if (has_to_be_usual(split))
		return rows >= Max(split->rows_of_word, rarest) * USUAL_SHARE ? rows : 0;
	return split->rows_of_word == 0 && rarest > SAMPLED_ROWS && rarest <= MAX_UNSEEN_ROWS
	           ? fmax(rows, 1)
	           : rows;
}
