/*
 * vocabulary_read.c
 *	  Opens a segment's vocabulary, and looks single words up in it.
 */
#include "postgres.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/vocabulary/vocabulary.h"

Vocabulary *
vocabulary_open(Segment *segment)
{
	Vocabulary *vocabulary = palloc(sizeof(Vocabulary));
	SieveHeader *header = &vocabulary->header;

	stream_read(&segment->streams[SIEVE_HEADER], 0, sizeof(SieveHeader), header);
	segment_require(segment,
	                (uint64) header->words + header->pieces <= segment->streams[SIEVE_TREE].length,
	                "the segment's header is invalid");
	vocabulary->segment = segment;
	radix_read_root(segment, (Branch){header->root, 0, header->words + header->pieces, 0},
	                &vocabulary->root);
	radix_cursor_init(&vocabulary->cursor, segment);
	vector_init(&vocabulary->numbers);
	vector_init(&vocabulary->key);
	vector_init(&vocabulary->spellings);
	return vocabulary;
}

Slice
vocabulary_word(Vocabulary *vocabulary, uint32 number)
{
	RadixCursor *cursor = vocabulary_start_cursor(vocabulary, LITERAL(""));

	cursor->from = number;
	segment_require(vocabulary->segment, radix_cursor_next(cursor), "the word tree lacks a word");
	return key_word(bytes_slice(&cursor->key));
}

static bool
is_no_longer(const void *word, Slice bytes)
{
	return bytes.length <= ((const Slice *) word)->length;
}

/* Most words have one spelling, which one descent finds. */
void
vocabulary_find_spellings(Vocabulary *vocabulary, Slice word, MatchingKeys *keys)
{
	const RadixNode *node;
	RadixCursor *cursor;
	Descent descent;

	keys->count = 0;
	if (!radix_descend(vocabulary->segment, &vocabulary->root, word, &descent))
		return;
	node = &descent.node;
	if (descent_postings(&descent, word).rows > 0 &&
	    (node->children == 0 || !is_key_mark(node->table[0])))
	{
		*vector_add(keys) = (MatchingKey){node->branch.first_key, node->postings, TIER_EXACT};
		return;
	}
	cursor = vocabulary_start_cursor(vocabulary, word);
	cursor->may_start = is_no_longer;
	cursor->state = &word;
	while (radix_cursor_next(cursor))
		*vector_add(keys) = (MatchingKey){cursor->number, cursor->postings, TIER_EXACT};
	cursor->state = NULL;
}

double
vocabulary_count(Vocabulary *vocabulary, Slice word)
{
	double rows = 0;

	vocabulary_find_spellings(vocabulary, word, &vocabulary->spellings);
	for (size_t i = 0; i < vocabulary->spellings.count; i++)
		rows += vocabulary->spellings.items[i].postings.rows;
	return rows;
}

void
vocabulary_find_near(Vocabulary *vocabulary, const Term *term, int edits, uint32 min_rows,
                     uint8 first_byte, Uint32Vector *numbers)
{
	Lookup lookup = {NULL, LOOKUP_NEAR, (uint8) edits, first_byte, 0, min_rows};
	size_t before = numbers->count;
	Levenshtein automaton;
	Slice known;

	if (term_has_pieces(term) && lookup_cache_get(vocabulary, lookup, term->letters, &known))
	{
		numbers->count += known.length / sizeof(uint32);
		memcpy(vector_reserve(numbers, numbers->count) + before, known.bytes, known.length);
		return;
	}
	levenshtein_init(&automaton, term->automaton.pattern, term->automaton.length, edits);
	automaton.careful = term->automaton.careful;
	automaton.only_letters = term->automaton.only_letters;
	radix_find_near(vocabulary->segment, vocabulary->root.branch,
	                (NearWords){&automaton, min_rows, first_byte, false}, numbers);
	if (term_has_pieces(term))
		lookup_cache_put(vocabulary, lookup, term->letters,
		                 (Slice){(char *) (numbers->items + before),
		                         (numbers->count - before) * sizeof(uint32)});
}
