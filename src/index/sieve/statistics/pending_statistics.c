/*
 * pending_statistics.c
 *	  Counts a log's rows for a search, from their words.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/statistics/pending_statistics.h"

/* A phrase is counted by so many of its first terms. */
#define MAX_COUNTED_TERMS 8

/* Of a folded word, or of a piece with the mark before it. */
static uint32
count_folded(const PendingWords *words, Slice key)
{
	const TableWord *entry = word_table_lookup(words->numbers, key);

	return entry != NULL ? words->words.items[entry->number].folded_rows : 0;
}

static void
count_term(const PendingWords *words, const Inquiry *inquiry)
{
	const Term *term = inquiry->terms;
	RowTally tally = {0};

	if (term_is_exact(term))
		tally_add(&tally, TIER_EXACT, count_folded(words, term->letters));
	else
		foreach_likely_word (i, words, term)
		{
			Tier tier = term_tier(term, words->words.items[i].key);

			if (tier != TIER_NONE)
				tally_add(&tally, tier, words->words.items[i].rows);
		}
	inquiry_add_tally(inquiry, &tally);
}

static void
find_near(const PendingWords *words, const Inquiry *inquiry)
{
	const Term *term = inquiry->terms;
	uint32 min_rows = inquiry_share(inquiry, inquiry->question->min_rows, &words->totals);
	uint8 first_byte = inquiry_first_byte(inquiry);

	foreach_likely_word (i, words, term)
	{
		const PendingWord *word = &words->words.items[i];

		if (word->folded_rows >= min_rows && !key_is_piece(word->key) &&
		    (first_byte == 0 || (uint8) word->key.bytes[0] == first_byte) &&
		    levenshtein_word_distance(&term->automaton, word->key.bytes, word->key.length) <=
		        term->edits)
			inquiry_add_near(inquiry, word->key);
	}
}

#define foreach_word_starting(word, words, first, second) \
	for (uint32 number = pending_words_starting(words, (uint8) (first) | (uint8) (second) << 8); \
	     number != NO_WORD && ((word) = &(words)->words.items[number]) != NULL; \
	     number = (word)->next_alike)

/* The words that are the letters with joiners in them. */
static void
find_joined(const PendingWords *words, Slice letters, WordParts *parts)
{
	const char seconds[] = {letters.bytes[1], '_', '.'};
	const PendingWord *word;

	for (size_t i = 0; i < lengthof(seconds); i++)
		foreach_word_starting (word, words, letters.bytes[0], seconds[i])
			if (word->folded_rows > 0 && word->key.length > letters.length &&
			    letters_within_joiners(word->key, letters) == (int) letters.length)
				parts->joined = add_word_copy(parts->joined, word->key);
}

static void
note_completion(const PendingWord *word, Slice letters, size_t start, WordParts *parts)
{
	uint32 *most = word_parts_rows(parts, start, letters.length + 1);

	if (!slice_starts_with(word->key, slice_from(letters, start)))
		return;
	*most = Max(*most, word->rows);
	parts->completions[start]++;
}

/* The words that go on from a part of a word. Those of its last letter are of use only if it is
 * unfinished. */
static void
find_completions(const PendingWords *words, const Inquiry *inquiry)
{
	Slice letters = question_word(inquiry->question);
	WordParts *parts = &inquiry->question->parts;
	const PendingWord *word;

	for (size_t start = 1; start + 1 < letters.length; start++)
		foreach_word_starting (word, words, letters.bytes[start], letters.bytes[start + 1])
			note_completion(word, letters, start, parts);
	for (size_t i = 0; inquiry->question->is_unfinished && i < words->sketches.count; i++)
		if ((words->sketches.items[i] & SKETCH_FIRST) == (uint8) letters.bytes[letters.length - 1])
			note_completion(&words->words.items[i], letters, letters.length - 1, parts);
}

static void
count_parts(const PendingWords *words, const Inquiry *inquiry)
{
	Slice letters = question_word(inquiry->question);
	ByteVector room;

	if (letters.length > 1)
		find_joined(words, letters, &inquiry->question->parts);
	if (inquiry->is_settled)
		return;
	vector_init(&room);
	for (size_t start = 0; start < letters.length; start++)
	{
		for (size_t end = start + 1; end <= letters.length; end++)
			inquiry_add_part(inquiry, start, end,
			                 count_folded(words, (Slice){letters.bytes + start, end - start}));
		if (start >= MIN_PIECE_BYTES && start + MIN_PIECE_BYTES <= letters.length &&
		    count_folded(words, piece_key((Slice){letters.bytes, start}, false, &room)) > 0 &&
		    count_folded(words, piece_key(slice_from(letters, start), false, &room)) > 0)
			inquiry->question->parts.between_pieces |= UINT64CONST(1) << start;
	}
	pfree(room.items);
	if (letters.length > 1)
		find_completions(words, inquiry);
}

/* For each word, a bit for each term that it matches. NULL if some term has none. */
static uint8 *
match_terms(const PendingWords *words, const Term *terms, int count)
{
	uint8 *matches = palloc0(words->words.count);

	for (int term = count; term-- > 0;)
	{
		bool is_found = false;

		foreach_likely_word (i, words, &terms[term])
			if (term_tier(&terms[term], words->words.items[i].key) != TIER_NONE)
			{
				matches[i] |= 1 << term;
				is_found = true;
			}
		if (!is_found)
		{
			pfree(matches);
			return NULL;
		}
	}
	return matches;
}

static void
count_phrase(const PendingWords *words, const Inquiry *inquiry)
{
	Question *question = inquiry->question;
	int count = Min(list_length(question->terms), MAX_COUNTED_TERMS);
	uint8 *matches = match_terms(words, inquiry->terms, count);
	uint64 reached[MAX_COUNTED_TERMS] = {0}; /* where the phrase last got as far as each term */
	uint32 counted_row = PG_UINT32_MAX;

	if (matches == NULL)
		return;
	for (const PendingOccurrence *at = words->text.items;
	     at < words->text.items + words->text.count; at++)
	{
		uint64 place = (at->row + UINT64CONST(1)) << 32 | at->position;

		for (int term = count; matches[at->word] != 0 && term-- > 0;)
			if ((matches[at->word] >> term & 1) &&
			    (term == 0 || place - reached[term - 1] - 1 <= question->slop))
				reached[term] = place;
		if (reached[count - 1] == place && at->row != counted_row)
		{
			inquiry_add_phrases(inquiry, 1);
			counted_row = at->row;
		}
	}
	pfree(matches);
}

void
pending_answer(const PendingWords *words, const Inquiry *inquiry)
{
	QuestionKind kind = inquiry->question->kind;

	CHECK_FOR_INTERRUPTS();
	if (kind == ASK_WORD)
		count_term(words, inquiry);
	else if (kind == ASK_PHRASE)
		count_phrase(words, inquiry);
	else if (kind == ASK_PARTS)
		count_parts(words, inquiry);
	else
		find_near(words, inquiry);
}
