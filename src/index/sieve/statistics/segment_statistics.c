/*
 * segment_statistics.c
 *	  Counts a segment's rows for a search, from its vocabulary and from samples of its postings.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/statistics/segment_statistics.h"
#include "index/sieve/postings/word_cursor.h"

static double
count_word(Vocabulary *vocabulary, const Inquiry *inquiry, MatchingKeys *keys)
{
	double rows = 0;

	if (inquiry->term == NULL)
		return vocabulary_find(vocabulary, inquiry->question->word).rows;
	vocabulary_expand(vocabulary, inquiry->term, TIER_INFIX, keys);
	for (size_t i = 0; i < keys->count; i++)
		rows += keys->items[i].postings.rows;
	return rows;
}

static void
look_up_cuts(const Vocabulary *vocabulary, Slice word, uint32 rows[][CUT_PARTS])
{
	char room[MAX_RESPELLED_BYTES + 1];
	uint64 heads = 0;
	uint64 joined = 0;

	radix_find_cuts(vocabulary->segment, &vocabulary->root, word, &heads, &joined);
	for (size_t offset = 0; offset < word.length; offset++)
		for (CutPart part = 0; part < CUT_PARTS; part++)
		{
			uint64 possible = part == CUT_HEAD ? heads : part == CUT_TAIL ? PG_UINT64_MAX : joined;

			rows[offset][part] =
				offset > 0 && (possible >> offset & 1)
					? vocabulary_find(vocabulary, cut_part(word, offset, part, room)).rows
					: 0;
		}
}

static void
count_cuts(const Vocabulary *vocabulary, Question *question)
{
	uint32 rows[MAX_RESPELLED_BYTES][CUT_PARTS];
	Lookup lookup = {.kind = LOOKUP_CUTS};
	Slice word = question->word;
	Slice known;

	if (lookup_cache_get(vocabulary, lookup, word, &known))
		memcpy(rows, known.bytes, word.length * sizeof(*rows));
	else
	{
		look_up_cuts(vocabulary, word, rows);
		lookup_cache_put(vocabulary, lookup, word,
		                 (Slice){(char *) rows, word.length * sizeof(*rows)});
	}
	for (size_t offset = 0; offset < word.length; offset++)
		for (CutPart part = 0; part < CUT_PARTS; part++)
			question->cuts[offset].rows[part] += rows[offset][part];
}

static void
find_near(Vocabulary *vocabulary, const Inquiry *inquiry)
{
	const Question *question = inquiry->question;

	/* Rounding down lets the cache know it while the index grows. */
	uint32 share =
		pg_prevpower2_32(inquiry_share(inquiry, question->min_rows, &vocabulary->header.totals));
	Uint32Vector numbers;

	vector_init(&numbers);
	vocabulary_find_near(vocabulary, inquiry->term, question->edits, share,
	                     inquiry_first_byte(inquiry), &numbers);
	for (size_t i = 0; i < numbers.count; i++)
		inquiry_add_near(inquiry, vocabulary_spelling(vocabulary, numbers.items[i]));
	pfree(numbers.items);
}

static double
sample_phrase(const Vocabulary *vocabulary, List *terms, uint32 sample)
{
	Postings *postings = palloc(list_length(terms) * sizeof(Postings));
	WordCursor **words = palloc(list_length(terms) * sizeof(WordCursor *));
	PhraseCursor *phrase;
	uint32 tried = 0;
	double rows = 0;

	for (int i = list_length(terms); i-- > 0;)
	{
		postings[i] = vocabulary_find(vocabulary, ((ParsedTerm *) list_nth(terms, i))->pattern);
		if (postings[i].rows == 0)
			return 0;
	}
	for (int i = 0; i < list_length(terms); i++)
		words[i] = word_cursor_create(vocabulary->segment, postings[i], TIER_EXACT);
	phrase = phrase_cursor_create(words, list_length(terms));
	for (uint32 row = 0; tried < sample && (row = word_cursor_seek(phrase->rarest, row)) != NO_ROW;
	     row++, tried++)
		rows += phrase_cursor_count(phrase, row) > 0;
	if (tried < phrase->rarest->rows)
		rows = ceil(rows * phrase->rarest->rows / Max(tried, 1));
	for (int i = 0; i < list_length(terms); i++)
	{
		pfree(words[i]->skips.items);
		pfree(words[i]);
	}
	return rows;
}

static double
count_phrase(const Vocabulary *vocabulary, const Inquiry *inquiry)
{
	const Question *question = inquiry->question;
	Lookup lookup = {.kind = LOOKUP_PHRASE,
	                 .rows = question->is_shared_out ? inquiry_share(inquiry, question->sample,
	                                                                 &vocabulary->header.totals)
	                                                 : question->sample};
	ByteVector spelled;
	double rows;
	Slice known;

	vector_init(&spelled);
	words_spell(question->phrase, &spelled);
	if (lookup_cache_get(vocabulary, lookup, bytes_slice(&spelled), &known))
		memcpy(&rows, known.bytes, sizeof(rows));
	else
	{
		rows = sample_phrase(vocabulary, question->phrase, lookup.rows);
		lookup_cache_put(vocabulary, lookup, bytes_slice(&spelled),
		                 (Slice){(char *) &rows, sizeof(rows)});
	}
	pfree(spelled.items);
	return rows;
}

void
segment_answer(Vocabulary *vocabulary, const Inquiry *inquiries, int count)
{
	MatchingKeys keys;

	vector_init(&keys);
	for (const Inquiry *inquiry = inquiries; inquiry < inquiries + count; inquiry++)
	{
		Question *question = inquiry->question;

		CHECK_FOR_INTERRUPTS();
		if (question->kind == ASK_WORD)
			question->rows += count_word(vocabulary, inquiry, &keys);
		else if (question->kind == ASK_PHRASE)
			question->rows += count_phrase(vocabulary, inquiry);
		else if (question->kind == ASK_CUTS)
			count_cuts(vocabulary, question);
		else
			find_near(vocabulary, inquiry);
	}
	pfree(keys.items);
}
