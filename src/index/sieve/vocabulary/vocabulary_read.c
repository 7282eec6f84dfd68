/*
 * vocabulary_read.c
 *	  Expands a term: the tree and the signatures propose words, and the term has the last say.
 */
#include "postgres.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/vocabulary/piece_keys.h"
#include "index/sieve/vocabulary/vocabulary.h"

#define ST_SORT sort_keys
#define ST_ELEMENT_TYPE MatchingKey
#define ST_COMPARE(a, b) \
	(((a)->postings.offset > (b)->postings.offset) - ((a)->postings.offset < (b)->postings.offset))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

typedef struct Expander
{
	Vocabulary *vocabulary;
	const Term *term;
	Tier loosest;
	bool has_piece_keys; /* which stand for the words that match by a piece */
	MatchingKeys *keys;
} Expander;

Vocabulary *
vocabulary_open(Segment *segment)
{
	Vocabulary *vocabulary = palloc(sizeof(Vocabulary));
	SieveHeader *header = &vocabulary->header;

	stream_read(&segment->streams[SIEVE_HEADER], 0, sizeof(SieveHeader), header);
	segment_require(segment,
	                (uint64) header->words + header->pieces <=
	                        segment->streams[SIEVE_TREE].length &&
	                    header->root <= PG_UINT32_MAX,
	                "the segment's header is invalid");
	vocabulary->segment = segment;
	radix_read_root(segment, (Branch){(uint32) header->root, 0, header->words + header->pieces},
	                &vocabulary->root);
	radix_cursor_init(&vocabulary->cursor, segment);
	vector_init(&vocabulary->numbers);
	vector_init(&vocabulary->key);
	return vocabulary;
}

static inline RadixCursor *
start_cursor(Vocabulary *vocabulary, Slice prefix)
{
	radix_cursor_start(&vocabulary->cursor, &vocabulary->root, prefix);
	return &vocabulary->cursor;
}

Slice
vocabulary_spelling(Vocabulary *vocabulary, uint32 number)
{
	RadixCursor *cursor = start_cursor(vocabulary, (Slice){"", 0});

	cursor->from = number;
	segment_require(vocabulary->segment, radix_cursor_next(cursor), "the word tree lacks a word");
	return bytes_slice(&cursor->key);
}

static inline void
consider_word(const Expander *expander, const RadixCursor *cursor)
{
	Tier tier = term_tier(expander->term, bytes_slice(&cursor->key));

	if (tier <= expander->loosest && !(tier == TIER_INFIX && expander->has_piece_keys))
		*vector_add(expander->keys) = (MatchingKey){cursor->number, cursor->postings, tier};
}

static void
add_prefixed(const Expander *expander, Slice prefix, bool (*may_start)(const void *, Slice))
{
	RadixCursor *cursor = start_cursor(expander->vocabulary, prefix);

	cursor->may_start = may_start;
	cursor->state = expander->term;
	while (radix_cursor_next(cursor))
		consider_word(expander, cursor);
}

static inline bool
has_inside(Slice word, Slice literal)
{
	for (size_t start = 1; start + literal.length <= word.length; start++)
		if (word.bytes[start] == literal.bytes[0] &&
		    slice_starts_with(slice_from(word, start), literal))
			return true;
	return false;
}

static void
add_containing(const Expander *expander, Slice literal)
{
	Vocabulary *vocabulary = expander->vocabulary;
	Uint32Vector *chunks = &vocabulary->numbers;
	RadixCursor *cursor;

	add_prefixed(expander, literal, NULL);
	chunks->count = 0;
	if (literal.length > 0)
		infixes_find(vocabulary->segment, vocabulary->root.branch.keys, literal, chunks);
	cursor = start_cursor(vocabulary, (Slice){"", 0});
	for (size_t i = 0; i < chunks->count; i++)
	{
		uint32 first = chunks->items[i] * CHUNK_KEYS;

		for (cursor->from = Max(cursor->from, first);
		     cursor->from - first < CHUNK_KEYS && radix_cursor_next(cursor);
		     cursor->from = cursor->number + 1)
			if (has_inside(bytes_slice(&cursor->key), literal))
				consider_word(expander, cursor);
	}
}

static bool
may_start_completion(const void *term, Slice bytes)
{
	return is_all_letters(
		slice_from(bytes, Min(((const Term *) term)->letters.length, bytes.length)));
}

static bool
may_start_form(const void *term, Slice bytes)
{
	return forms_may_start_with(&((const Term *) term)->forms, bytes) ||
	       slice_starts_with(((const Term *) term)->letters, bytes);
}

static void
add_wildcard_matches(const Expander *expander)
{
	const LikePattern *pattern = expander->term->wildcards;
	Slice longest = {"", 0};

	for (int i = 0; i < pattern->literal_count; i++)
		if (pattern->literals[i].text.length > longest.length)
			longest = pattern->literals[i].text;
	if (pattern->literal_count > 0 && !pattern->literals[0].floats)
		add_prefixed(expander, pattern->literals[0].text,
		             expander->term->adds_only_letters ? may_start_completion : NULL);
	else
		add_containing(expander, longest);
}

/* A word two edits away can be a prefix or infix match. But then such wildcards find it anyway. */
static int
edits_to_walk(const Term *term, Tier loosest)
{
	const LikePattern *pattern = term->wildcards;
	bool covered = !term->has_pieces && pattern != NULL && pattern->literal_count == 1 &&
	               pattern->open_ended && (pattern->literals[0].floats || term->inside == NULL);

	return covered ? Min(term->edits, Max((int) loosest - TIER_INFIX, 0)) : term->edits;
}

static void
add_postings(const Expander *expander, Postings postings, Tier tier)
{
	if (postings.rows > 0 && tier <= expander->loosest)
		*vector_add(expander->keys) = (MatchingKey){0, postings, tier};
}

/* For a term with a joiner of its own, which has no key. */
static void
add_words_with_pieces(const Expander *expander)
{
	Slice letters = expander->term->letters;
	char *bytes = palloc(letters.length + 2);

	memcpy(bytes + 1, letters.bytes, letters.length);
	for (const char *joiner = "._"; *joiner != '\0'; joiner++)
	{
		bytes[0] = bytes[letters.length + 1] = *joiner;
		add_prefixed(expander, (Slice){bytes + 1, letters.length + 1}, NULL);
		add_containing(expander, (Slice){bytes, letters.length + 1});
	}
	pfree(bytes);
}

/* A search's only wildcard is at the end of its last word. */
static void
add_piece_keys(const Expander *expander)
{
	Vocabulary *vocabulary = expander->vocabulary;
	Slice key = piece_key(expander->term->letters, true, &vocabulary->key);
	Descent descent;

	key.length--;
	if (!radix_descend(vocabulary->segment, &vocabulary->root, key, &descent))
		return;
	add_postings(expander, descent_postings(&descent, key), TIER_INFIX);
	key.length++;
	if (expander->term->wildcards == NULL &&
	    radix_descend_further(vocabulary->segment, key, &descent))
		add_postings(expander, descent_postings(&descent, key), TIER_INFIX);
}

void
vocabulary_find_near(Vocabulary *vocabulary, const Term *term, int edits, uint32 min_rows,
                     uint8 first_byte, Uint32Vector *numbers)
{
	Lookup lookup = {NULL, LOOKUP_NEAR, (uint8) edits, first_byte, 0, min_rows};
	size_t before = numbers->count;
	Levenshtein automaton;
	Slice known;

	if (term->has_pieces && lookup_cache_get(vocabulary, lookup, term->letters, &known))
	{
		numbers->count += known.length / sizeof(uint32);
		memcpy(vector_reserve(numbers, numbers->count) + before, known.bytes, known.length);
		return;
	}
	levenshtein_init(&automaton, term->automaton.pattern, term->automaton.length, edits);
	automaton.careful = term->automaton.careful;
	automaton.only_letters = term->automaton.only_letters;
	radix_find_near(vocabulary->segment, vocabulary->root.branch, &automaton, min_rows, first_byte,
	                numbers);
	if (term->has_pieces)
		lookup_cache_put(vocabulary, lookup, term->letters,
		                 (Slice){(char *) (numbers->items + before),
		                         (numbers->count - before) * sizeof(uint32)});
}

static void
add_near(const Expander *expander, int edits)
{
	Vocabulary *vocabulary = expander->vocabulary;
	Uint32Vector *numbers = &vocabulary->numbers;
	const Term *term = expander->term;
	RadixCursor *cursor;

	numbers->count = 0;
	if (edits > term_edits_from(term, 0))
		vocabulary_find_near(vocabulary, term, edits, 1, (uint8) term->letters.bytes[0], numbers);
	vocabulary_find_near(vocabulary, term, Min(edits, term_edits_from(term, 0)), 1, 0, numbers);
	uint32s_sort_unique(numbers);
	cursor = start_cursor(vocabulary, (Slice){"", 0});
	for (size_t i = 0; i < numbers->count; i++)
	{
		cursor->from = numbers->items[i];
		if (radix_cursor_next(cursor))
			consider_word(expander, cursor);
	}
}

/* Each key's postings have an offset of their own. */
static void
drop_repeats(MatchingKeys *keys)
{
	size_t kept = 0;

	sort_keys(keys->items, keys->count);
	for (const MatchingKey *next = keys->items; next < keys->items + keys->count; next++)
		if (kept == 0 || keys->items[kept - 1].postings.offset != next->postings.offset)
			keys->items[kept++] = *next;
	keys->count = kept;
}

/* The walks for wildcards and for forms both pass the word itself. */
static void
add_all_but_near(const Expander *expander)
{
	const Term *term = expander->term;

	if (term->has_pieces && !expander->has_piece_keys)
		add_words_with_pieces(expander);
	else if (term->has_pieces)
		add_piece_keys(expander);
	if (term->wildcards != NULL)
		add_wildcard_matches(expander);
	if (term->forms.language != NULL && term->forms.floats)
		add_containing(expander, term->forms.core);
	else if (term->forms.language != NULL)
		add_prefixed(expander, term->forms.core, may_start_form);
	else if (term->wildcards == NULL)
		add_postings(expander, vocabulary_find(expander->vocabulary, term->letters), TIER_EXACT);
}

/*
 * For a word of a search, which the cache may know. The words that are proposed here are wanted for
 * something else than being near it, so its edits make no difference.
 */
static void
add_search_word(const Expander *expander)
{
	const Term *term = expander->term;
	Term exact = *term;
	MatchingKeys *keys = expander->keys;
	Lookup lookup = {.language = term->forms.language,
	                 .kind = term->adds_only_letters   ? LOOKUP_BEGINNING
	                         : term->wildcards != NULL ? LOOKUP_PREFIX
	                                                   : LOOKUP_WORD};
	Slice known;

	if (lookup_cache_get(expander->vocabulary, lookup, term->letters, &known))
	{
		keys->count = known.length / sizeof(MatchingKey);
		memcpy(vector_reserve(keys, keys->count), known.bytes, known.length);
		return;
	}
	exact.edits = 0;
	add_all_but_near(
		&(Expander){expander->vocabulary, &exact, TIER_INFIX, expander->has_piece_keys, keys});
	lookup_cache_put(expander->vocabulary, lookup, term->letters,
	                 (Slice){(char *) keys->items, keys->count * sizeof(MatchingKey)});
}

void
vocabulary_expand(Vocabulary *vocabulary, const Term *term, Tier loosest, MatchingKeys *keys)
{
	Expander expander = {vocabulary, term, loosest,
	                     term->has_pieces && !word_has_joiner(term->letters), keys};
	int edits = edits_to_walk(term, loosest);

	keys->count = 0;
	if (loosest == TIER_EXACT)
	{
		add_postings(&expander, vocabulary_find(vocabulary, term->letters), TIER_EXACT);
		return;
	}
	if (loosest >= TIER_INFIX && (term->has_pieces || term->adds_only_letters))
		add_search_word(&expander);
	else
		add_all_but_near(&expander);
	if (edits > 0)
		add_near(&expander, edits);
	drop_repeats(keys);
}
