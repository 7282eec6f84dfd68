/*
 * term.c
 *	  Matches a word against a term, and finds the literals by which indexes can look for it.
 */
#include "postgres.h"

#include "kernel/utf8.h"
#include "match/term.h"
#include "text/joiners.h"
#include "text/tokenizer.h"

/* In a search, two edits are never both within so many first letters, which saves much time. */
#define CAREFUL_LETTERS 4

static Slice
without_stars(Slice pattern)
{
	char *letters = palloc(pattern.length);
	size_t length = 0;

	for (size_t i = 0; i < pattern.length; i++)
		if (pattern.bytes[i] != '*')
			letters[length++] = pattern.bytes[i];
	return (Slice){letters, length};
}

static void
init_edits(Term *term)
{
	const char *end = term->letters.bytes + term->letters.length;
	uint32 *codes = palloc(term->letters.length * sizeof(uint32));
	size_t count = 0;

	for (const char *at = term->letters.bytes; at < end;)
		codes[count++] = utf8_next(&at, end);
	levenshtein_init(&term->automaton, codes, count, term->edits);
	if (term->has_pieces)
	{
		term->automaton.careful = CAREFUL_LETTERS;
		term->automaton.only_letters = is_all_letters(term->letters);
	}
	if (count >= TERM_MIN_INFIX && !term->has_pieces)
		term->inside = like_from_literal(term->letters, LIKE_ANYWHERE);
}

/* How many of the first bytes every match has, that is not by a piece or by an edit there. */
static size_t
fixed_bytes(const Term *term)
{
	size_t bytes = term->letters.length;

	if (term->wildcards != NULL)
		bytes = term->wildcards->literal_count == 0 || term->wildcards->literals[0].floats
		            ? 0
		            : term->wildcards->literals[0].text.length;
	if (term->forms.language != NULL)
		bytes = term->forms.floats ? 0 : Min(bytes, term->forms.core.length);
	if (term->edits > 0)
		bytes = term->has_pieces && term->automaton.length > 2 ? Min(bytes, 1) : 0;
	return bytes;
}

/* In a search, an edit of the first letter is the only one, which leaves the last as it is. */
static TermSketch
sketch_term(const Term *term)
{
	size_t bytes = fixed_bytes(term);
	uint32 mask = (bytes > 0 ? SKETCH_FIRST : 0) | (bytes > 1 ? SKETCH_SECOND : 0);
	uint32 own = bytes > 0 ? word_sketch(term->letters) : 0;

	return (TermSketch){mask, own & mask, term->edits > 0 ? own & SKETCH_LAST : SKETCH_NEVER,
	                    term->has_pieces ? SKETCH_JOINER : 0};
}

void
term_init(Term *term, const SieveQuery *query, uint32 number)
{
	const SearchHeader *search = query_search(query);
	QueryTerm stored = query_terms(query)[number];

	term_init_from(term, query_term_pattern(query, number), stored,
	               search != NULL && (stored.reach & REACH_FORMS)
	                   ? language_by_name(
							 query_string(query, search->language_offset, search->language_length))
	                   : NULL);
}

void
term_init_from(Term *term, Slice pattern, QueryTerm stored, Language *language)
{
	*term = (Term){.letters = pattern,
	               .edits = stored.edits,
	               .has_pieces = (stored.reach & REACH_PIECES) != 0,
	               .adds_only_letters = (stored.reach & REACH_LETTERS) != 0,
	               .joined = stored.joined,
	               .unspaced = stored.unspaced};
	if (memchr(pattern.bytes, '*', pattern.length) != NULL)
	{
		term->letters = without_stars(pattern);
		term->wildcards = like_parse_wildcards(pattern);
	}
	if (term->edits > 0)
		init_edits(term);
	if (stored.reach & REACH_FORMS)
		term->forms = forms_of_word(language, term->letters);
	term->sketch = sketch_term(term);
}

static bool
has_piece(Slice word, Slice piece)
{
	for (size_t start = 0; start + piece.length <= word.length; start++)
		if ((start == 0 || is_joiner(word.bytes[start - 1])) &&
		    (start + piece.length == word.length || is_joiner(word.bytes[start + piece.length])) &&
		    memcmp(word.bytes + start, piece.bytes, piece.length) == 0)
			return true;
	return false;
}

Tier
term_tier(const Term *term, Slice word)
{
	int distance;

	if (slice_equals(word, term->letters))
		return TIER_EXACT;
	if (word_is_marker(word))
		return TIER_NONE;
	if (term->adds_only_letters)
		return slice_starts_with(word, term->letters) &&
		               is_all_letters(slice_from(word, term->letters.length))
		           ? TIER_PREFIX
		           : TIER_NONE;
	if (term->wildcards != NULL && like_matches(term->wildcards, word))
		return slice_starts_with(word, term->letters) || !term->wildcards->literals[0].floats
		           ? TIER_PREFIX
		           : TIER_INFIX;
	if (term->forms.language != NULL && forms_include(&term->forms, word))
		return TIER_PREFIX;
	if (term->has_pieces && has_piece(word, term->letters))
		return TIER_INFIX;
	if (term->edits == 0)
		return TIER_NONE;
	distance = levenshtein_word_distance(&term->automaton, word.bytes, word.length);
	if (distance > term_edits_from(term, word.bytes[0]))
		return TIER_NONE;
	if (!term->has_pieces && slice_starts_with(word, term->letters))
		return TIER_PREFIX;
	if (term->inside != NULL && like_matches(term->inside, word))
		return TIER_INFIX;
	return distance == 1 ? TIER_FUZZY1 : TIER_FUZZY2;
}

Slice
term_required_literal(const Term *term)
{
	Slice longest = {"", 0};

	if (term->edits > 0)
		return longest;
	if (term->forms.language != NULL)
		return term->forms.core;
	if (term->wildcards == NULL)
		return term->letters;
	for (int i = 0; i < term->wildcards->literal_count; i++)
		if (term->wildcards->literals[i].text.length > longest.length)
			longest = term->wildcards->literals[i].text;
	return longest;
}

/* One character is left out between two pieces, so that a swap cannot break both. */
bool
term_split_for_edits(const Term *term, Slice pieces[LEVENSHTEIN_MAX_EDITS + 1])
{
	const char *at = term->letters.bytes;
	const char *end = at + term->letters.length;
	size_t left;

	if (term->automaton.length < 2 * (size_t) term->edits + 1)
		return false;
	left = term->automaton.length - term->edits;
	for (int i = 0; i <= term->edits; i++)
	{
		size_t characters = left / (term->edits + 1 - i);

		if (i > 0)
			utf8_next(&at, end);
		pieces[i].bytes = at;
		for (left -= characters; characters > 0; characters--)
			utf8_next(&at, end);
		pieces[i].length = at - pieces[i].bytes;
	}
	return true;
}
