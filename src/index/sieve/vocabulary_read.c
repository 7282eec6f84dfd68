/*
 * vocabulary_read.c
 *	  Expands a term: the tree and the suffix arrays propose words, and the term has the last say.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/vocabulary.h"

Vocabulary
vocabulary_open(Segment *segment)
{
	Vocabulary vocabulary = {.segment = segment};

	stream_read(&segment->streams[SIEVE_HEADER], 0, sizeof(SieveHeader), &vocabulary.header);
	segment_require(segment,
	                segment->streams[SIEVE_ENTRIES].length ==
	                    ((uint64) vocabulary.header.words + 1) * sizeof(WordRecord),
	                "the segment's words do not match their number");
	vocabulary.root = (Branch){vocabulary.header.root, 0, vocabulary.header.words};
	return vocabulary;
}

Word
vocabulary_word(const Vocabulary *vocabulary, uint32 number)
{
	Segment *segment = vocabulary->segment;
	WordRecord records[2];

	stream_read(&segment->streams[SIEVE_ENTRIES], (uint64) number * sizeof(WordRecord),
	            sizeof(records), records);
	segment_require(segment, (uint64) records[0].spelling + 1 < records[1].spelling,
	                "the words' offsets are out of order");
	return (Word){stream_slice(&segment->streams[SIEVE_SPELLINGS], records[0].spelling + 1,
	                           records[1].spelling - records[0].spelling - 1),
	              records[0].postings};
}

static void
add_prefixed(const Vocabulary *vocabulary, Slice prefix, uint32 at_most, Uint32Vector *numbers)
{
	Branch branch = radix_find_prefix(vocabulary->segment, vocabulary->root, prefix);

	for (uint32 i = 0; i < Min(branch.words, at_most); i++)
		*vector_add(numbers) = branch.first_word + i;
}

static void
add_wildcard_matches(const Vocabulary *vocabulary, const LikePattern *pattern,
                     Uint32Vector *numbers)
{
	Slice longest = {"", 0};

	for (int i = 0; i < pattern->literal_count; i++)
		if (pattern->literals[i].text.length > longest.length)
			longest = pattern->literals[i].text;
	if (pattern->literal_count > 0 && !pattern->literals[0].floats)
		add_prefixed(vocabulary, pattern->literals[0].text, PG_UINT32_MAX, numbers);
	else
	{
		add_prefixed(vocabulary, longest, PG_UINT32_MAX, numbers);
		if (longest.length > 0)
			vocabulary_find_inside(vocabulary, longest, numbers);
	}
}

/* A word two edits away can be a prefix or infix match. But then such wildcards find it anyway. */
static int
edits_to_walk(const Term *term, Tier loosest)
{
	const LikePattern *pattern = term->wildcards;
	bool covered = pattern != NULL && pattern->literal_count == 1 && pattern->open_ended &&
	               (pattern->literals[0].floats || term->inside == NULL);

	return covered ? Min(term->edits, Max((int) loosest - TIER_INFIX, 0)) : term->edits;
}

static void
add_containing(const Vocabulary *vocabulary, Slice literal, Uint32Vector *numbers)
{
	add_prefixed(vocabulary, literal, PG_UINT32_MAX, numbers);
	vocabulary_find_inside(vocabulary, literal, numbers);
}

static void
add_words_with_piece(const Vocabulary *vocabulary, Slice piece, Uint32Vector *numbers)
{
	char *bytes = palloc(piece.length + 2);

	memcpy(bytes + 1, piece.bytes, piece.length);
	for (const char *joiner = "._"; *joiner != '\0'; joiner++)
	{
		bytes[0] = bytes[piece.length + 1] = *joiner;
		add_prefixed(vocabulary, (Slice){bytes + 1, piece.length + 1}, PG_UINT32_MAX, numbers);
		add_containing(vocabulary, (Slice){bytes, piece.length + 1}, numbers);
	}
	pfree(bytes);
}

static void
add_near(const Vocabulary *vocabulary, const Term *term, int edits, uint8 first_byte,
         Uint32Vector *numbers)
{
	Levenshtein automaton;

	levenshtein_init(&automaton, term->automaton.pattern, term->automaton.length, edits);
	radix_find_near(vocabulary->segment, vocabulary->root, &automaton, 1, first_byte, numbers);
}

static void
propose_words(const Vocabulary *vocabulary, const Term *term, Tier loosest, Uint32Vector *numbers)
{
	int edits = edits_to_walk(term, loosest);

	add_prefixed(vocabulary, term->letters, 1, numbers);
	if (loosest == TIER_EXACT)
		return;
	if (term->wildcards != NULL)
		add_wildcard_matches(vocabulary, term->wildcards, numbers);
	if (term->forms.language != NULL && term->forms.floats)
		add_containing(vocabulary, term->forms.core, numbers);
	else if (term->forms.language != NULL)
		add_prefixed(vocabulary, term->forms.core, PG_UINT32_MAX, numbers);
	if (term->has_pieces)
		add_words_with_piece(vocabulary, term->letters, numbers);
	if (edits > term_edits_from(term, 0))
		add_near(vocabulary, term, edits, (uint8) term->letters.bytes[0], numbers);
	if (edits > 0)
		add_near(vocabulary, term, Min(edits, term_edits_from(term, 0)), 0, numbers);
}

void
vocabulary_expand(const Vocabulary *vocabulary, const Term *term, Tier loosest,
                  ExpansionVector *expansions)
{
	Uint32Vector numbers;

	vector_init(&numbers);
	propose_words(vocabulary, term, loosest, &numbers);
	uint32s_sort_unique(&numbers);
	expansions->count = 0;
	for (size_t i = 0; i < numbers.count; i++)
	{
		Word word = vocabulary_word(vocabulary, numbers.items[i]);
		Tier tier = term_tier(term, word.spelling);

		CHECK_FOR_INTERRUPTS();
		if (tier <= loosest)
			*vector_add(expansions) = (Expansion){numbers.items[i], word.postings, tier};
	}
	pfree(numbers.items);
}
