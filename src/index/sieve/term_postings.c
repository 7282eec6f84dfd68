/*
 * term_postings.c
 *	  Expands each term, and shows a row to the evaluator through the words' postings.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/stored_parts.h"
#include "index/sieve/term_postings.h"

#define ST_SORT sort_rare
#define ST_ELEMENT_TYPE RarePosting
#define ST_COMPARE(a, b) ((a)->row < (b)->row ? -1 : (a)->row > (b)->row)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

size_t
term_search_rare(const TermPostings *term, uint32 row)
{
	size_t low = 0;
	size_t high = term->rare.count;

	while (low < high)
	{
		size_t middle = low + (high - low) / 2;

		if (term->rare.items[middle].row < row)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* The cursor counts through the words that have one, and then the row's rare postings. */
static bool
next_hits(Row *row, uint32 number, uint32 *cursor, Hits *hits)
{
	SearchPostings *postings = (SearchPostings *) row;
	TermPostings *term = &postings->terms[number];
	uint32 length = row_parts_length(&row->row_parts);
	const RarePosting *rare;
	uint64 offset;
	size_t at;

	while (*cursor < (uint32) term->word_count)
	{
		WordCursor *word = term->words[(*cursor)++];

		if (word_cursor_seek(word, postings->row_number) != postings->row_number)
			continue;
		word_cursor_positions(word, length, &postings->positions);
		*hits = (Hits){postings->positions.items, (uint32) postings->positions.count, word->tier};
		return true;
	}
	at = term_seek_rare(term, postings->row_number) + (*cursor)++ - term->word_count;
	if (at >= term->rare.count || term->rare.items[at].row != postings->row_number)
		return false;
	CHECK_FOR_INTERRUPTS();
	rare = &term->rare.items[at];
	offset = postings_skip_positions(postings->segment, rare->positions, rare->before);
	postings_read_positions(postings->segment, &offset, rare->count, length, &postings->positions);
	*hits = (Hits){postings->positions.items, rare->count, rare->tier};
	return true;
}

static void
add_rare_word(TermPostings *term, Segment *segment, Skip skip, Tier tier)
{
	PostingBlock block;
	uint32 before = 0;

	postings_read_block(segment, skip, &block);
	vector_reserve(&term->rare, term->rare.count + block.size);
	for (int i = 0; i < block.size; before += block.counts[i++])
		term->rare.items[term->rare.count++] =
			(RarePosting){block.rows[i], block.counts[i],           (uint32) block.positions,
		                  before,        (Spread) block.spreads[i], (uint8) tier};
}

/* False if the budget runs out. */
static bool
add_words(TermPostings *term, Segment *segment, const ExpansionVector *words, SkipVector *skips,
          size_t *budget)
{
	term->words = palloc_extended(words->count * sizeof(WordCursor *), MCXT_ALLOC_HUGE);
	vector_init(&term->rare);
	for (const Expansion *word = words->items; word < words->items + words->count; word++)
	{
		uint32 rows = postings_count_rows(segment, word->postings);
		bool is_rare = rows <= POSTINGS_PER_BLOCK && words->count > 1;
		size_t bytes = is_rare ? rows * sizeof(RarePosting)
		                       : sizeof(WordCursor) + rows / POSTINGS_PER_BLOCK * sizeof(Skip);

		CHECK_FOR_INTERRUPTS();
		if (bytes > *budget)
			return false;
		*budget -= bytes;
		if (is_rare)
		{
			postings_read_skips(segment, word->postings, skips);
			add_rare_word(term, segment, skips->items[0], word->tier);
		}
		else
			term->words[term->word_count++] =
				word_cursor_create(segment, word->postings, word->tier);
	}
	sort_rare(term->rare.items, term->rare.count);
	return true;
}

SearchPostings *
search_postings_create(const Program *program, const Vocabulary *vocabulary, size_t budget)
{
	SearchPostings *postings = palloc0(sizeof(SearchPostings));
	ExpansionVector words;
	SkipVector skips;

	postings->row.next_hits = next_hits;
	postings->segment = vocabulary->segment;
	postings->terms = palloc0(program->query->term_count * sizeof(TermPostings));
	vector_init(&postings->row.row_parts.parts);
	vector_init(&postings->names);
	vector_init(&postings->positions);
	vector_init(&words);
	vector_init(&skips);
	for (uint32 term = 0; term < program->query->term_count; term++)
	{
		vocabulary_expand(vocabulary, program_term(program, term), TIER_FUZZY2, &words);
		if (!add_words(&postings->terms[term], vocabulary->segment, &words, &skips, &budget))
			return NULL;
	}
	return postings;
}

Row *
search_postings_row(SearchPostings *postings, uint32 row)
{
	stored_parts_read(postings->segment, row, &postings->row.row_parts, &postings->names);
	postings->row_number = row;
	return &postings->row;
}
