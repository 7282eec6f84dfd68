/*
 * spellings.c
 *	  Cuts words where a writer might have, and joins them.
 */
#include "postgres.h"

#include "query/figures.h"
#include "query/spellings.h"
#include "text/joiners.h"

/* Nobody writes a longer word in two ways. */
#define MAX_BYTES 48

/* A number is cut anywhere only if it is long, as a telephone number is. */
#define MIN_DIGITS_TO_CUT 6
#define THOUSANDS 3

#define CUT_BEFORE(offset) (UINT64CONST(1) << (offset))

static bool
is_digit(char byte)
{
	return byte >= '0' && byte <= '9';
}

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

static List *
add_spelling(List *spellings, List *terms, double rows)
{
	OtherSpelling *spelling;

	if (rows == 0)
		return spellings;
	spelling = palloc(sizeof(OtherSpelling));
	*spelling = (OtherSpelling){terms, rows};
	return lappend(spellings, spelling);
}

/* Adds the terms as one word, with or without something between them, unless that was typed. */
static List *
add_joined(Recipe *recipe, List *spellings, List *terms, const char *joiner, Slice typed)
{
	char bytes[2 * MAX_BYTES];
	Slice word = {bytes, 0};
	ListCell *cell;

	foreach (cell, terms)
	{
		Slice part = ((ParsedTerm *) lfirst(cell))->pattern;

		if (word.length > 0 && *joiner != '\0')
			bytes[word.length++] = *joiner;
		memcpy(bytes + word.length, part.bytes, part.length);
		word.length += part.length;
	}
	if (slice_equals(word, typed))
		return spellings;
	terms = add_term(NIL, slice_copy(word));
	return add_spelling(spellings, terms, figure_of_exact(recipe, terms));
}

/* The parts are tried apart if the first set of cuts is not empty, and joined if the second. */
static List *
add_cut(Recipe *recipe, List *spellings, Slice word, Cuts cuts, double rows)
{
	List *terms = cut_word(word, cuts.words | cuts.joined);

	if (list_length(terms) == 0 ||
	    (list_length(terms) == 1 &&
	     ((ParsedTerm *) linitial(terms))->pattern.length == word.length))
		return spellings;
	if (cuts.words != 0)
		spellings = add_spelling(spellings, terms, figure_of_split(recipe, terms, rows));
	if (cuts.joined == 0 || list_length(terms) == 1 || is_number(word))
		return spellings;
	spellings = add_joined(recipe, spellings, terms, "_", word);
	return recipe->rows > 0 ? add_joined(recipe, spellings, terms, ".", word) : spellings;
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

List *
spellings_of_word(Recipe *recipe, const ParsedTerm *term, double rows)
{
	Slice word = term->pattern;
	Forms forms = {0};
	List *spellings = NIL;
	uint64 natural;
	Cuts possible;

	if (word.length > MAX_BYTES || term->unspaced || term->has_sign)
		return NIL;
	if (word_has_joiner(word))
	{
		if (is_number(word))
			return NIL;
		spellings = add_cut(recipe, NIL, word, (Cuts){CUT_BEFORE(0), CUT_BEFORE(0)}, rows);
		return list_length(cut_word(word, 0)) > 1
		           ? add_joined(recipe, spellings, cut_word(word, 0), "", word)
		           : spellings;
	}
	natural = natural_cuts(word);
	if (natural != 0)
		spellings = add_cut(recipe, spellings, word, (Cuts){natural, natural}, rows);
	if (is_number(word) && word.length < MIN_DIGITS_TO_CUT)
		return spellings;
	if (term->reach & REACH_FORMS)
		forms = forms_of_word(recipe->language, word);

	possible = figure_cuts(recipe, word, rows);

	/* A first part that is a form of the word, as in "cat s", is found without a cut. */
	for (size_t i = 1; i < word.length; i++)
	{
		Cuts cut = {possible.words & CUT_BEFORE(i), possible.joined & CUT_BEFORE(i)};

		if ((cut.words | cut.joined) != 0 && !utf8_is_continuation(word.bytes[i]) &&
		    CUT_BEFORE(i) != natural &&
		    (forms.language == NULL || !forms_include(&forms, (Slice){word.bytes, i})))
			spellings = add_cut(recipe, spellings, word, cut, rows);
	}
	return spellings;
}

List *
spellings_of_words(Recipe *recipe, const TypedWord *first, int count)
{
	List *terms = NIL;
	size_t bytes = 0;

	for (int i = 0; i < count; i++)
	{
		const ParsedTerm *term = first[i].term;

		/* 1,000 is one number, but neither 1-2 nor 10 200 is. */
		if (i > 0 && is_number(first[i - 1].term->pattern) && is_number(term->pattern) &&
		    (first[i].chunk != first->chunk || term->pattern.length < THOUSANDS))
			return NIL;
		bytes += term->pattern.length;
		if (term->unspaced || term->has_sign || bytes > MAX_BYTES ||
		    !slice_equals(first[i].scope, first->scope))
			return NIL;
		terms = lappend(terms, first[i].term);
	}
	return add_joined(recipe, NIL, terms, "", (Slice){"", 0});
}
