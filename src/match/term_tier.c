/*
 * term_tier.c
 *	  Says how closely a word or a piece matches a term. Scans and indexes all end here.
 */
#include "postgres.h"

#include "match/term.h"

static inline Tier
unless_accents_differ(const Term *term, bool are_alike, Tier tier)
{
	return are_alike || !(term->reach & REACH_SPELLING) ? tier : TIER_FUZZY1;
}

static Tier
piece_tier(const Term *term, WordKey piece)
{
	bool is_completion = term->wildcards != NULL && slice_starts_with(piece.word, term->letters);

	if (!term_matches_piece_keys(term) ||
	    (is_completion && piece.starts_word && !(term->reach & REACH_LETTERS)))
		return TIER_NONE;
	return slice_equals(piece.word, term->letters) ||
	               (is_completion && term->letters.length >= MIN_PIECE_PREFIX) ||
	               (!term->forms.floats && forms_include(&term->forms, piece.word))
	           ? TIER_INFIX
	           : TIER_NONE;
}

static bool
completes_syllable(const Term *term, Slice word)
{
	const char *at = word.bytes;
	uint32 code = utf8_next(&at, word.bytes + word.length);

	return at == word.bytes + word.length && code >= term->syllables.first &&
	       code <= term->syllables.last;
}

/* By anything but an edit. */
static Tier
tier_as_typed(const Term *term, WordKey key)
{
	Kinship kinship;

	if (term->reach & REACH_LETTERS)
		return slice_starts_with(key.word, term->letters) &&
		               is_all_letters(slice_from(key.word, term->letters.length))
		           ? TIER_PREFIX
		           : TIER_NONE;
	if (term->reach & REACH_SYLLABLES)
		return completes_syllable(term, key.word) ? TIER_PREFIX : TIER_NONE;
	if (term->wildcards != NULL && like_matches(term->wildcards, key.word))
		return slice_starts_with(key.word, term->letters) || !term->wildcards->literals[0].floats
		           ? unless_accents_differ(term, slice_starts_with(key.spelling, term->spelling),
		                                   TIER_PREFIX)
		           : TIER_INFIX;
	kinship = term->forms.language != NULL ? forms_kinship(&term->forms, key.word, key.spelling)
	                                       : KIN_NONE;
	if (kinship != KIN_NONE)
		return unless_accents_differ(term, kinship == KIN_FULL, TIER_PREFIX);
	return term->run != NULL && piece_run_is_in(term->run, key) ? TIER_INFIX : TIER_NONE;
}

/* Whether the word has the stem of its own start with that ending. */
static bool
is_form_of(Language *language, Slice word, size_t start, Slice ending)
{
	char corrected[2 * MAX_SPELLED_BYTES];
	Stem rooms[2];

	memcpy(corrected, word.bytes, start);
	memcpy(corrected + start, ending.bytes, ending.length);
	return slice_equals(
		language_stem(language, (Slice){corrected, start + ending.length}, &rooms[0]),
		language_stem(language, word, &rooms[1]));
}

/*
 * Whether the word completes or inflects something that is one edit from the term. The query may
 * not say what that is, since it would give away a word of the index.
 */
static bool
starts_near(const Term *term, Slice word)
{
	const char *end = word.bytes + word.length;
	Slice ending = slice_from(term->letters, term->near_start.length);
	LevenshteinState start = LEVENSHTEIN_START;
	LevenshteinState whole = LEVENSHTEIN_START;
	bool has_near_start = false;
	bool start_is_alive = true;
	bool whole_is_alive = term->wildcards == NULL;

	if (word.bytes[0] != term->letters.bytes[0] ||
	    (term->wildcards == NULL && (word.length > MAX_SPELLED_BYTES || !is_all_letters(word))))
		return false;
	for (const char *at = word.bytes; at < end && (start_is_alive || whole_is_alive);)
	{
		uint32 code = utf8_next(&at, end);

		start_is_alive = start_is_alive && levenshtein_step(&term->start_automaton, &start, code);
		whole_is_alive = whole_is_alive && levenshtein_step(&term->automaton, &whole, code);
		if (start_is_alive && levenshtein_distance(&term->start_automaton, start) <= 1)
		{
			has_near_start = true;
			if (term->wildcards != NULL ||
			    is_form_of(term->forms.language, word, at - word.bytes, ending))
				return true;
		}
		if (has_near_start && whole_is_alive &&
		    levenshtein_distance(&term->automaton, whole) <= 1 &&
		    is_form_of(term->forms.language, word, at - word.bytes, LITERAL("")))
			return true;
	}
	return false;
}

static bool
have_same_digits(Slice a, Slice b)
{
	size_t i = 0;
	size_t j = 0;

	for (;; i++, j++)
	{
		while (i < a.length && !is_digit(a.bytes[i]))
			i++;
		while (j < b.length && !is_digit(b.bytes[j]))
			j++;
		if (i == a.length || j == b.length)
			return i == a.length && j == b.length;
		if (a.bytes[i] != b.bytes[j])
			return false;
	}
}

static Tier
tier_by_edits(const Term *term, Slice word)
{
	int distance = levenshtein_word_distance(&term->automaton, word.bytes, word.length);

	if (distance > 1 && term->near_start.length > 0 && starts_near(term, word))
		return TIER_FUZZY1;
	if (distance > term_edits_from(term, word.bytes[0]) ||
	    (term_has_pieces(term) && !have_same_digits(word, term->letters)))
		return TIER_NONE;
	if (!term_has_pieces(term) && slice_starts_with(word, term->letters))
		return TIER_PREFIX;
	if (term->inside != NULL && like_matches(term->inside, word))
		return TIER_INFIX;
	return distance == 1 ? TIER_FUZZY1 : TIER_FUZZY2;
}

Tier
term_tier(const Term *term, Slice bytes)
{
	WordKey key = key_parse(bytes);
	Tier tier;

	if (key.word.length == 0)
		return TIER_NONE;
	if (key.is_piece)
		return piece_tier(term, key);
	if (term->reach & REACH_COMPOUNDS)
		return term->forms.language != NULL && forms_are_part_of(&term->forms, key.word)
		           ? TIER_INFIX
		           : TIER_NONE;
	if (term_has_pieces(term) && spelling_is_fraction(key.spelling) &&
	    !spelling_is_fraction(term->spelling))
		return TIER_NONE;
	if (slice_equals(key.word, term->letters))
		return unless_accents_differ(term, slice_equals(key.spelling, term->spelling), TIER_EXACT);
	if (word_is_marker(key.word))
		return TIER_NONE;
	tier = tier_as_typed(term, key);
	return tier == TIER_NONE && term->edits > 0 ? tier_by_edits(term, key.word) : tier;
}
