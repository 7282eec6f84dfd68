/*
 * spellings.c
 *	  Proposes other spellings: cuts words where a writer might have, and joins them.
 */
#include "postgres.h"

#include "search/spellings.h"
#include "text/joiners.h"

/* A number is cut anywhere only if it is long, as a telephone number is. */
#define MIN_DIGITS_TO_CUT 6
#define THOUSANDS 3

#define CUT_BEFORE(offset) (UINT64CONST(1) << (offset))

static bool
is_number(Slice word)
{
	for (size_t i = 0; i < word.length; i++)
		if (!is_digit(word.bytes[i]) && word.bytes[i] != '.')
			return false;
	return true;
}

static List *
add_term(List *terms, Slice word)
{
	ParsedTerm *term = palloc0(sizeof(ParsedTerm));

	term->pattern = word;
	return lappend(terms, term);
}

/* The parts between the cuts, and between dots and underscores. */
static List *
cut_word(Slice word, uint64 cuts)
{
	List *terms = NIL;

	for (size_t start = 0, end = 0; end <= word.length; end++)
	{
		bool at_joiner = end == word.length || is_joiner(word.bytes[end]);

		if (!at_joiner && !(cuts & CUT_BEFORE(end)))
			continue;
		if (end > start)
			terms = add_term(terms, (Slice){word.bytes + start, end - start});
		start = end + at_joiner;
	}
	return terms;
}

static Expansion
respell(const Expansion *like, ExpansionKind kind, List *terms)
{
	return (Expansion){kind, terms, .first_group = like->first_group, .end_group = like->end_group};
}

/* The terms as one word, with a joiner between them unless that is 0. */
static Expansion
join_terms(const Expansion *like, List *terms, char joiner)
{
	char bytes[2 * MAX_RESPELLED_BYTES];
	Slice word = {bytes, 0};
	Expansion joined;
	ListCell *cell;

	foreach (cell, terms)
	{
		Slice part = ((ParsedTerm *) lfirst(cell))->pattern;

		if (word.length > 0 && joiner != '\0')
			bytes[word.length++] = joiner;
		memcpy(bytes + word.length, part.bytes, part.length);
		word.length += part.length;
	}
	joined = respell(like, EXPANSION_JOIN, add_term(NIL, slice_copy(word)));
	joined.needs_count = joiner == '.';
	return joined;
}

static void
add_unless_typed(Expansions *to, const Expansion *word, Expansion other)
{
	if (!slice_equals(expansion_term(&other)->pattern, expansion_term(word)->pattern))
		*vector_add(to) = other;
}

/* The parts apart, and with each joiner between them. */
static void
add_parts(Expansions *to, const Expansion *word, List *parts)
{
	if (parts != NIL)
		add_unless_typed(to, word, respell(word, EXPANSION_SPLIT, parts));
	if (list_length(parts) <= 1 || is_number(expansion_term(word)->pattern))
		return;
	add_unless_typed(to, word, join_terms(word, parts, '_'));
	add_unless_typed(to, word, join_terms(word, parts, '.'));
}

/* Between letters and digits, or in a number between the thousands. */
static uint64
natural_cuts(Slice word)
{
	bool in_number = is_number(word);
	uint64 cuts = 0;

	for (size_t i = 1; i < word.length; i++)
		if (in_number ? (word.length - i) % THOUSANDS == 0
		              : is_digit(word.bytes[i - 1]) != is_digit(word.bytes[i]))
			cuts |= CUT_BEFORE(i);
	return cuts;
}

static void
add_other_cuts(Expansions *to, const Expansion *word, uint64 natural)
{
	Slice letters = expansion_term(word)->pattern;
	Expansion cuts = respell(word, EXPANSION_CUTS, word->terms);

	cuts.is_number = is_number(letters);
	for (size_t i = 1; i < letters.length; i++)
		if (!utf8_is_continuation(letters.bytes[i]) && CUT_BEFORE(i) != natural)
			cuts.cuts |= CUT_BEFORE(i);
	if (cuts.cuts != 0 && (!cuts.is_number || letters.length >= MIN_DIGITS_TO_CUT))
		*vector_add(to) = cuts;
}

void
spellings_of_word(Expansions *to, Expansion word)
{
	const ParsedTerm *term = expansion_term(&word);
	Slice letters = term->pattern;
	uint64 natural;

	if (letters.length > MAX_RESPELLED_BYTES || term->unspaced || term->has_sign)
		return;
	if (word_has_joiner(letters))
	{
		List *parts = is_number(letters) ? NIL : cut_word(letters, 0);

		add_parts(to, &word, parts);
		if (list_length(parts) > 1)
			add_unless_typed(to, &word, join_terms(&word, parts, '\0'));
		return;
	}
	natural = natural_cuts(letters);
	if (natural != 0)
		add_parts(to, &word, cut_word(letters, natural));
	add_other_cuts(to, &word, natural);
}

/* A first part that is a form of the word, as in "cat s", is found without a cut. */
bool
spellings_allow_cut(const SearchOptions *options, const Expansion *cuts, size_t offset)
{
	const ParsedTerm *term = expansion_term(cuts);
	Forms forms = {0};

	if ((cuts->cuts & CUT_BEFORE(offset)) == 0)
		return false;
	if (term->reach & REACH_FORMS)
		forms = forms_of_word(options->language, term->pattern);
	return forms.language == NULL || !forms_include(&forms, (Slice){term->pattern.bytes, offset});
}

Expansion
spelling_at_cut(const Expansion *cuts, size_t offset, char joiner)
{
	List *parts = cut_word(expansion_term(cuts)->pattern, CUT_BEFORE(offset));

	return joiner == ' ' ? respell(cuts, EXPANSION_SPLIT, parts) : join_terms(cuts, parts, joiner);
}

void
spellings_of_words(Expansions *to, Expansion like, const TypedWord *first, int count)
{
	List *terms = NIL;
	size_t bytes = 0;

	for (int i = 0; i < count; i++)
	{
		const ParsedTerm *term = first[i].term;

		/* 1,000 is one number, but neither 1-2 nor 10 200 is. */
		if (i > 0 && is_number(first[i - 1].term->pattern) && is_number(term->pattern) &&
		    (first[i].chunk != first->chunk || term->pattern.length < THOUSANDS))
			return;
		bytes += term->pattern.length;
		if (term->unspaced || term->has_sign || bytes > MAX_RESPELLED_BYTES ||
		    !slice_equals(first[i].scope, first->scope))
			return;
		terms = lappend(terms, first[i].term);
	}
	*vector_add(to) = join_terms(&like, terms, '\0');
}
