/*
 * term.c
 *	  Prepares a term of a query for matching.
 */
#include "postgres.h"

#include "kernel/utf8.h"
#include "match/term.h"

/* In a search, two edits are never both within so many first letters, which saves much time. */
#define CAREFUL_LETTERS 4

/* With fewer letters, most words would start one edit away. */
#define MIN_NEAR_START_LETTERS 4

/* A misspelled word's stem is not to be trusted, so its forms differ in at most so many. */
#define MAX_ENDING_LETTERS 3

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
init_near_start(Term *term)
{
	const char *at = term->letters.bytes;
	size_t letters = term->automaton.length;

	if (letters < MIN_NEAR_START_LETTERS + (term->wildcards == NULL) ||
	    !term->automaton.only_letters ||
	    (term->wildcards == NULL && (term->forms.language == NULL || term->forms.floats)))
		return;
	if (term->wildcards == NULL)
		letters = Max(Max(letters - MAX_ENDING_LETTERS, MIN_NEAR_START_LETTERS),
		              utf8_count(term->forms.core.bytes, term->forms.core.length));
	for (size_t i = 0; i < letters; i++)
		utf8_next(&at, term->letters.bytes + term->letters.length);
	term->near_start = (Slice){term->letters.bytes, at - term->letters.bytes};
	levenshtein_init(&term->start_automaton, term->automaton.pattern, letters, 1);
	term->start_automaton.only_letters = true;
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
	if (term_has_pieces(term))
	{
		term->automaton.careful = CAREFUL_LETTERS;
		term->automaton.only_letters = is_all_letters(term->letters);
		init_near_start(term);
	}
	else if (count >= TERM_MIN_INFIX)
		term->inside = like_from_literal(term->letters, LIKE_ANYWHERE);
}

/* How many of the first bytes every match has, that is not by a run of pieces or an edit there. */
static size_t
fixed_bytes(const Term *term)
{
	size_t bytes = term->reach & (REACH_COMPOUNDS | REACH_SYLLABLES) ? 0 : term->letters.length;

	if (term->wildcards != NULL)
		bytes = term->wildcards->literal_count == 0 || term->wildcards->literals[0].floats
		            ? 0
		            : term->wildcards->literals[0].text.length;
	if (term->forms.language != NULL)
		bytes = term->forms.floats ? 0 : Min(bytes, term->forms.core.length);
	if (term->edits > 0)
		bytes = term_has_pieces(term) && term->automaton.length > 2 ? Min(bytes, 1) : 0;
	return bytes;
}

/* In a search, an edit of the first letter is the only one, which leaves the last as it is. */
static TermSketch
sketch_term(const Term *term)
{
	size_t bytes = fixed_bytes(term);
	uint32 mask = (bytes > 0 ? SKETCH_FIRST : 0) | (bytes > 1 ? SKETCH_SECOND : 0);
	uint32 own = bytes > 0 ? word_sketch(term->letters, false) : 0;

	return (TermSketch){mask, own & mask, term->edits > 0 ? own & SKETCH_LAST : SKETCH_NEVER,
	                    term->run != NULL ? SKETCH_PIECES : 0};
}

static void
init_from(Term *term, Slice key, QueryTerm stored, Language *language)
{
	WordKey typed = key_parse(key);
	bool is_spelled = typed.spelling.bytes != typed.word.bytes;
	const char *first = key.bytes;

	*term = (Term){.key = key,
	               .edits = stored.edits,
	               .reach = stored.reach,
	               .joined = stored.joined,
	               .unspaced = stored.unspaced};
	if (memchr(typed.word.bytes, '*', typed.word.length) != NULL)
	{
		term->wildcards = like_parse_wildcards(typed.word);
		typed.word = without_stars(typed.word);
	}
	term->letters = typed.word;
	term->spelling = is_spelled ? typed.spelling : typed.word;
	if (stored.reach & (REACH_FORMS | REACH_COMPOUNDS))
		term->forms = forms_of_word(language, term->letters, term->spelling);
	if (stored.reach & REACH_PIECES)
		term->run = piece_run_create(typed, term->wildcards != NULL);
	if (stored.reach & REACH_SYLLABLES)
		term->syllables = hangul_completions(utf8_next(&first, key.bytes + key.length));
	if (term->edits > 0)
		init_edits(term);
	term->sketch = sketch_term(term);
}

void
term_init(Term *term, const SieveQuery *query, uint32 number)
{
	const SearchHeader *search = query_search(query);
	QueryTerm stored = query_terms(query)[number];

	init_from(term, query_string(query, stored.offset, stored.length), stored,
	          search != NULL && (stored.reach & (REACH_FORMS | REACH_COMPOUNDS))
	              ? language_by_name(
						query_string(query, search->language_offset, search->language_length))
	              : NULL);
}

void
term_init_parsed(Term *term, const ParsedTerm *parsed, Language *language)
{
	init_from(term, parsed_term_key(parsed),
	          (QueryTerm){.edits = (uint8) parsed->edits,
	                      .unspaced = parsed->unspaced,
	                      .reach = parsed->reach},
	          language);
}
