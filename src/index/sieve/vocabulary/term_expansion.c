/*
 * term_expansion.c
 *	  Expands a term: the tree, the signatures and the pairs propose keys, and the term has the last
 *say.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "index/sieve/postings/pools.h"
#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/vocabulary/vocabulary.h"

#define ST_SORT sort_keys
#define ST_ELEMENT_TYPE MatchingKey
#define ST_COMPARE(a, b) (((a)->number > (b)->number) - ((a)->number < (b)->number))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

typedef struct Expander
{
	Vocabulary *vocabulary;
	const Term *term;
	Tier loosest;
	MatchingKeys *keys;
	bool leaves_completions; /* to a pool */
} Expander;

static inline void
consider_key(const Expander *expander, const RadixCursor *cursor)
{
	Slice key = bytes_slice(&cursor->key);
	Slice letters = expander->term->letters;
	Tier tier;

	if (expander->leaves_completions && slice_starts_with(key, letters) &&
	    key_word(key).length > letters.length)
		return;
	tier = term_tier(expander->term, key);
	if (tier <= expander->loosest)
		*vector_add(expander->keys) = (MatchingKey){cursor->number, cursor->postings, tier};
}

static void
add_prefixed(const Expander *expander, Slice prefix, MayStart may_start)
{
	RadixCursor *cursor = vocabulary_start_cursor(expander->vocabulary, prefix);

	cursor->may_start = may_start;
	cursor->state = expander->term;
	while (radix_cursor_next(cursor))
		consider_key(expander, cursor);
}

/* The words that have a literal, in the chunks that the vocabulary's numbers list. */
static void
add_from_chunks(const Expander *expander, Slice literal)
{
	const Uint32Vector *chunks = &expander->vocabulary->numbers;
	RadixCursor *cursor = vocabulary_start_cursor(expander->vocabulary, LITERAL(""));

	for (size_t i = 0; i < chunks->count; i++)
	{
		uint32 first = chunks->items[i] * CHUNK_KEYS;

		for (cursor->from = Max(cursor->from, first);
		     cursor->from - first < CHUNK_KEYS && radix_cursor_next(cursor);
		     cursor->from = cursor->number + 1)
			if (memmem(cursor->key.items, cursor->key.count, literal.bytes, literal.length) != NULL)
				consider_key(expander, cursor);
	}
}

static void
add_containing(const Expander *expander, Slice literal)
{
	Vocabulary *vocabulary = expander->vocabulary;

	add_prefixed(expander, literal, NULL);
	if (literal.length == 0)
		return;
	vocabulary->numbers.count = 0;
	infixes_find(vocabulary->segment, vocabulary->root.branch.keys, literal, &vocabulary->numbers);
	add_from_chunks(expander, literal);
}

static void
add_runs(const Expander *expander, const PieceRun *run)
{
	Vocabulary *vocabulary = expander->vocabulary;

	pairs_find(vocabulary->segment, &vocabulary->header, run, &vocabulary->numbers);
	if (vocabulary->numbers.count > 0)
		add_from_chunks(expander, run->literals[0]);
}

static bool
may_start_itself(const void *term, Slice bytes)
{
	return bytes.length <= ((const Term *) term)->letters.length;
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

static bool
may_start_syllable(const void *term, Slice bytes)
{
	CodeRange range = ((const Term *) term)->syllables;
	uint8 first[UTF8_MAX_BYTES];
	uint8 last[UTF8_MAX_BYTES];

	utf8proc_encode_char((int32) range.last, last);
	return bytes.length <= (size_t) utf8proc_encode_char((int32) range.first, first) &&
	       memcmp(bytes.bytes, first, bytes.length) >= 0 &&
	       memcmp(bytes.bytes, last, bytes.length) <= 0;
}

static void
add_wildcard_matches(const Expander *expander)
{
	const LikePattern *pattern = expander->term->wildcards;
	Slice longest = {"", 0};

	for (int i = 0; i < pattern->literal_count; i++)
		if (pattern->literals[i].text.length > longest.length)
			longest = pattern->literals[i].text;
	if (expander->leaves_completions)
		add_prefixed(expander, expander->term->letters, may_start_itself);
	else if (pattern->literal_count > 0 && !pattern->literals[0].floats)
		add_prefixed(expander, pattern->literals[0].text,
		             expander->term->reach & REACH_LETTERS ? may_start_completion : NULL);
	else
		add_containing(expander, longest);
}

/* Such a term's only wildcard is at its end. */
static void
add_pieces(const Expander *expander)
{
	const Term *term = expander->term;
	ByteVector *room = &expander->vocabulary->key;
	bool has_forms = term->forms.language != NULL && !term->forms.floats;

	if (has_forms)
		add_prefixed(expander, piece_key(term->forms.core, false, room), may_start_form);
	if (term->wildcards != NULL && term->letters.length >= MIN_PIECE_PREFIX)
		add_prefixed(expander, piece_key(term->letters, false, room), NULL);
	else if (!has_forms)
		add_prefixed(expander, piece_key(term->letters, false, room), may_start_itself);
}

/* The walks for wildcards and for forms both pass the word itself. */
static void
add_all_but_near(const Expander *expander)
{
	const Term *term = expander->term;

	if (term_matches_piece_keys(term))
		add_pieces(expander);
	else if (term->run != NULL)
		add_runs(expander, term->run);
	if (term->syllables.last > 0)
		add_prefixed(expander, LITERAL(""), may_start_syllable);
	if (term->wildcards != NULL)
		add_wildcard_matches(expander);
	if (term->forms.language != NULL && (term->forms.floats || (term->reach & REACH_COMPOUNDS)))
		add_containing(expander, term->forms.core);
	else if (term->forms.language != NULL)
		add_prefixed(expander, term->forms.core, may_start_form);
	else if (term->wildcards == NULL)
		add_prefixed(expander, term->letters, may_start_itself);
}

/* A word two edits away can be a prefix or infix match. But then such wildcards find it anyway. */
static int
edits_to_walk(const Term *term, Tier loosest)
{
	const LikePattern *pattern = term->wildcards;
	bool covered = !term_has_pieces(term) && pattern != NULL && pattern->literal_count == 1 &&
	               pattern->open_ended && (pattern->literals[0].floats || term->inside == NULL);

	return covered ? Min(term->edits, Max((int) loosest - TIER_INFIX, 0)) : term->edits;
}

static void
add_near(const Expander *expander, int edits)
{
	Vocabulary *vocabulary = expander->vocabulary;
	Uint32Vector *numbers = &vocabulary->numbers;
	const Term *term = expander->term;
	uint8 first_byte = (uint8) term->letters.bytes[0];
	RadixCursor *cursor;

	numbers->count = 0;
	if (edits > term_edits_from(term, 0))
		vocabulary_find_near(vocabulary, term, edits, 1, first_byte, numbers);
	vocabulary_find_near(vocabulary, term, Min(edits, term_edits_from(term, 0)), 1, 0, numbers);
	if (term->near_start.length > 0)
		radix_find_near(vocabulary->segment, vocabulary->root.branch,
		                (NearWords){&term->start_automaton, 1, first_byte, .may_go_on = true},
		                numbers);
	uint32s_sort_unique(numbers);
	cursor = vocabulary_start_cursor(vocabulary, LITERAL(""));
	for (size_t i = 0; i < numbers->count; i++)
	{
		cursor->from = numbers->items[i];
		if (radix_cursor_next(cursor))
			consider_key(expander, cursor);
	}
}

static void
drop_repeats(MatchingKeys *keys)
{
	size_t kept = 0;

	sort_keys(keys->items, keys->count);
	for (const MatchingKey *next = keys->items; next < keys->items + keys->count; next++)
		if (kept == 0 || keys->items[kept - 1].number != next->number)
			keys->items[kept++] = *next;
	keys->count = kept;
}

static void
expand(const Expander *expander)
{
	int edits = edits_to_walk(expander->term, expander->loosest);

	expander->keys->count = 0;
	add_all_but_near(expander);
	if (edits > 0)
		add_near(expander, edits);
	drop_repeats(expander->keys);
}

void
vocabulary_expand(Vocabulary *vocabulary, const Term *term, Tier loosest, MatchingKeys *keys)
{
	Lookup lookup = {term->forms.language, LOOKUP_TERM, (uint8) term->edits, .reach = term->reach};
	Slice known;

	if (loosest == TIER_EXACT || term_is_exact(term))
		vocabulary_find_spellings(vocabulary, term->letters, keys);
	else if (term->reach == 0 || loosest < TIER_FUZZY2)
		expand(&(Expander){vocabulary, term, loosest, keys, false});
	else if (lookup_cache_get(vocabulary, lookup, term->key, &known))
	{
		keys->count = known.length / sizeof(MatchingKey);
		memcpy(vector_reserve(keys, keys->count), known.bytes, known.length);
	}
	else
	{
		expand(&(Expander){vocabulary, term, loosest, keys, false});
		lookup_cache_put(vocabulary, lookup, term->key,
		                 (Slice){(char *) keys->items, keys->count * sizeof(MatchingKey)});
	}
}

/* Whether every longer word that starts with the term's letters matches it as a prefix. */
static bool
takes_all_completions(const Term *term)
{
	const LikePattern *pattern = term->wildcards;

	return pattern != NULL && pattern->literal_count == 1 && !pattern->literals[0].floats &&
	       pattern->open_ended && (term->reach & ~(REACH_FORMS | REACH_PIECES)) == 0;
}

bool
vocabulary_expand_pooled(Vocabulary *vocabulary, const Term *term, MatchingKeys *keys)
{
	Postings pool =
		takes_all_completions(term) ? pool_find(vocabulary->segment, term->letters) : (Postings){0};

	if (pool.rows == 0)
	{
		vocabulary_expand(vocabulary, term, TIER_FUZZY2, keys);
		return false;
	}
	expand(&(Expander){vocabulary, term, TIER_FUZZY2, keys, true});
	*vector_add(keys) = (MatchingKey){PG_UINT32_MAX, pool, TIER_PREFIX};
	return true;
}
