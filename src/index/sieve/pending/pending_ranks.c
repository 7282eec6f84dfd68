/*
 * pending_ranks.c
 *	  Finds the pending words that match each term, and shows their rows to the evaluator.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/pending/pending_ranks.h"
#include "index/sieve/pending/pending_words.h"

typedef struct MatchingWord
{
	uint32 occurrence; /* its first that is not in an earlier row than the one in hand */
	Tier tier;
} MatchingWord;

typedef struct PendingRanker
{
	Row row; /* first, so that a Row is also its PendingRanker */
	const PendingWords *words;
	uint32 number;
	VECTOR(MatchingWord) matches;
	size_t *starts;     /* for each term, where its matches start; and where the last's end */
	uint64 *candidates; /* a bit for each row */
	Uint32Vector positions;
} PendingRanker;

static bool
next_hits(Row *row, uint32 term, uint32 *cursor, Hits *hits)
{
	PendingRanker *ranker = (PendingRanker *) row;
	const PendingOccurrence *text = ranker->words->text.items;

	while (ranker->starts[term] + *cursor < ranker->starts[term + 1])
	{
		MatchingWord *match = &ranker->matches.items[ranker->starts[term] + (*cursor)++];

		while (match->occurrence != NO_OCCURRENCE && text[match->occurrence].row < ranker->number)
			match->occurrence = text[match->occurrence].next;
		ranker->positions.count = 0;
		for (uint32 at = match->occurrence; at != NO_OCCURRENCE && text[at].row == ranker->number;
		     at = text[at].next)
			*vector_add(&ranker->positions) = text[at].position;
		*hits = (Hits){ranker->positions.items, (uint32) ranker->positions.count, match->tier};
		if (hits->count > 0)
			return true;
	}
	return false;
}

static void
match_term(PendingRanker *ranker, const Term *term, bool finds_rows)
{
	const PendingWords *words = ranker->words;

	foreach_likely_word (number, words, term)
	{
		const PendingWord *word = &words->words.items[number];
		Tier tier = word->rows > 0 ? term_tier(term, word->key) : TIER_NONE;

		if (tier == TIER_NONE)
			continue;
		*vector_add(&ranker->matches) = (MatchingWord){word->first, tier};
		for (uint32 at = word->first; finds_rows && at != NO_OCCURRENCE;
		     at = words->text.items[at].next)
			bitmap_set(ranker->candidates, words->text.items[at].row);
	}
}

static double
rank_row(PendingRanker *ranker, Program *program, uint32 number)
{
	RowParts *row_parts = &ranker->row.row_parts;

	CHECK_FOR_INTERRUPTS();
	ranker->number = number;
	row_parts_reset(row_parts);
	for (const Part *part = pending_row_parts(ranker->words, number);
	     part < pending_row_parts(ranker->words, number + 1); part++)
	{
		row_parts_add(row_parts, part->field, part->end - part->start);
		vector_last(&row_parts->parts)->path = part->path;
	}
	return program_rank(program, &ranker->row).rank;
}

KnownDistances
pending_ranks(const QueryPlan *plan, const View *view, RunId log)
{
	PendingRanker ranker = {.row = {.next_hits = next_hits},
	                        .words = pending_words_find(view, log)};
	KnownDistances known = {0};

	if (ranker.words == NULL || plan->program->root == NULL || plan->matches_no_words)
		return known;
	vector_init(&known);
	vector_init(&ranker.row.row_parts.parts);
	vector_init(&ranker.matches);
	vector_init(&ranker.positions);
	ranker.starts = palloc0((plan->term_count + 1) * sizeof(size_t));
	ranker.candidates = palloc0(bitmap_bytes(ranker.words->rows.count));
	for (uint32 term = 0; term < plan->term_count; term++)
	{
		match_term(&ranker, program_term(plan->program, term), !plan->roles[term].is_optional);
		ranker.starts[term + 1] = ranker.matches.count;
	}
	for (uint32 row = 0; row < ranker.words->rows.count; row++)
		*vector_add(&known) =
			(KnownDistance){ranker.words->rows.items[row].record,
		                    bitmap_has(ranker.candidates, row)
		                        ? rank_to_distance(rank_row(&ranker, plan->program, row))
		                        : 0};
	return known;
}
