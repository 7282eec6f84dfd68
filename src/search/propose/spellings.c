/*
 * spellings.c
 *	  Proposes a word's variants, compounds and cuts, and the joins of neighbours.
 */
#include "postgres.h"

#include "search/propose/spellings.h"
#include "text/forms.h"
#include "text/pieces.h"
#include "text/variants.h"

#define MIN_COMPOUND_PART_LETTERS 4
#define THOUSANDS 3

/* With so many digits, it is a telephone or account number, which people group in any way. */
#define MIN_DIGITS_TO_REGROUP 7

static void
add_like(Proposal *proposal, const Expansion *like, ExpansionKind kind, ParsedTerm *term,
         bool is_prefix)
{
	Expansion *added = vector_add(&proposal->expansions);

	*added = expansion_like(like, kind, list_make1(term));
	added->is_prefix = is_prefix;
}

/* A row counts for a variant only if it has the variant's own accents. */
static void
add_variants(Proposal *proposal, const Expansion *word, const char *rules, bool have_forms)
{
	const ParsedTerm *typed = expansion_term(word);
	Variants variants = variants_of(rules, parsed_term_spelling(typed));
	Forms forms;

	if (variants.count == 0)
		return;
	forms = forms_of_word(proposal->options->language, typed->pattern, parsed_term_spelling(typed));
	for (int i = 0; i < variants.count; i++)
	{
		List *terms = words_read(variants.spellings[i]);
		ParsedTerm *term = list_length(terms) == 1 ? linitial(terms) : NULL;

		if (term == NULL ||
		    (forms.language != NULL &&
		     forms_kinship(&forms, term->pattern, parsed_term_spelling(term)) == KIN_FULL))
			continue;
		term->reach = REACH_SPELLING;
		add_like(proposal, word, EXPANSION_VARIANT,
		         have_forms ? term_widen(proposal->options, term) : term,
		         have_forms && word->is_prefix);
	}
}

static void
add_by_language(Proposal *proposal, const Expansion *word)
{
	const LanguageRules *rules = language_rules_of(proposal->options->language);
	ParsedTerm *part = parsed_term_copy(expansion_term(word));

	add_variants(proposal, word, rules->variants, true);
	add_variants(proposal, word, rules->plurals, false);
	part->reach = REACH_COMPOUNDS;
	if (rules->has_compounds && is_all_letters(part->pattern) &&
	    utf8_count(part->pattern.bytes, part->pattern.length) >= MIN_COMPOUND_PART_LETTERS)
		add_like(proposal, word, EXPANSION_COMPOUNDS, part, false);
}

static bool
may_write_decimal_comma(const SearchOptions *options)
{
	return options->language != NULL && !language_rules_of(options->language)->has_english_endings;
}

/* Without its leading zeros, and with a comma for its point. */
static void
add_for_number(Proposal *proposal, const Expansion *word)
{
	const ParsedTerm *typed = expansion_term(word);
	char digits[MAX_NUMBER_BYTES];
	Slice unpadded = piece_unpadded(typed->pattern, digits);
	Slice fraction = typed->pattern;
	Slice whole = slice_take_until(&fraction, '.');

	if (unpadded.length < typed->pattern.length && !slice_equals(unpadded, LITERAL("0")) &&
	    !spelling_is_fraction(parsed_term_spelling(typed)))
		add_like(proposal, word, EXPANSION_VARIANT,
		         term_widen(proposal->options, term_of_word(slice_copy(unpadded))), false);
	if (fraction.length > 0 && !word_has_joiner(fraction) &&
	    may_write_decimal_comma(proposal->options))
		*vector_add(&proposal->expansions) = expansion_like(
			word, EXPANSION_VARIANT, list_make2(term_of_word(whole), term_of_word(fraction)));
}

void
spellings_of_word(Proposal *proposal, Expansion word)
{
	const ParsedTerm *term = expansion_term(&word);

	if (term->reach & REACH_FORMS)
		add_by_language(proposal, &word);
	if (term->pattern.length > MAX_RESPELLED_BYTES || term->has_sign)
		return;
	if (word_is_number(term->pattern))
		add_for_number(proposal, &word);
	add_like(proposal, &word, EXPANSION_CUTS, expansion_term(&word), word.is_prefix);
}

/* With a joiner between them unless that is 0. NULL if they cannot be one word. */
static ParsedTerm *
join_words(const TypedWord *first, const TypedWord *last, char joiner)
{
	char bytes[MAX_RESPELLED_BYTES + 1];
	size_t length = 0;

	for (const TypedWord *word = first; word <= last; word++)
	{
		const ParsedTerm *term = word->term;

		if (length + term->pattern.length >= MAX_RESPELLED_BYTES || term->unspaced ||
		    term->has_sign || term_has_wildcard(term) || word->is_quoted ||
		    (word->has_star && word < last) || word->clause != first->clause ||
		    !slice_equals(word->scope, first->scope))
			return NULL;
		if (word > first && joiner != '\0')
			bytes[length++] = joiner;
		memcpy(bytes + length, term->pattern.bytes, term->pattern.length);
		length += term->pattern.length;
	}
	return term_of_word(slice_copy((Slice){bytes, length}));
}

/* "use r" is "user", but not the "use" that is a form of that. */
static void
add_join(Proposal *proposal, ExpansionKind kind, const TypedWord *first, const TypedWord *last,
         char joiner)
{
	ParsedTerm *term = join_words(first, last, joiner);
	Expansion like = proposal_expansion_for(proposal, first, last);

	if (term == NULL)
		return;
	term_widen(proposal->options, term);
	if (term->reach & REACH_FORMS)
	{
		Forms forms = forms_of_word(proposal->options->language, term->pattern, term->pattern);

		if (forms_include(&forms, first->term->pattern) ||
		    forms_include(&forms, last->term->pattern))
			term->reach &= ~REACH_FORMS;
	}
	add_like(proposal, &like, kind, term, last->is_unfinished);
}

/* 1,000 is one number, but neither 1-2 nor 10 200 is. */
static bool
parts_numbers(const TypedWord *first, const TypedWord *last)
{
	for (const TypedWord *word = first + 1; word <= last; word++)
		if (word_is_number(word[-1].term->pattern) && word_is_number(word->term->pattern) &&
		    (word->chunk != first->chunk || word->term->pattern.length < THOUSANDS))
			return true;
	return false;
}

/* "log in" is login, but "in visible" is not invisible. */
static void
join_pair(Proposal *proposal, const TypedWord *first)
{
	if (spelling_is_fraction(parsed_term_spelling(first[1].term)))
		add_join(proposal, EXPANSION_JOIN, first, first + 1, '.');
	else if ((first[1].chunk == first->chunk || !first->is_stop_word) &&
	         !parts_numbers(first, first + 1))
		add_join(proposal, EXPANSION_JOIN, first, first + 1, '\0');
}

static bool
is_digits(const TypedWord *word)
{
	return word_is_number(word->term->pattern) && !word_has_joiner(word->term->pattern);
}

/* Its first group can have letters, as that of an IBAN has. Returns its last word. */
static const TypedWord *
regroup_number(Proposal *proposal, const TypedWord *first)
{
	const TypedWord *last = first;
	size_t digits = first->term->pattern.length;

	if (!is_digit(first->term->pattern.bytes[digits - 1]) || word_has_joiner(first->term->pattern))
		return first;
	while (last + 1 < typed_text_end(proposal->text) && is_digits(last + 1))
		digits += (++last)->term->pattern.length;
	if (last == first || digits < MIN_DIGITS_TO_REGROUP)
		return last;
	if (parts_numbers(first, last) || (last > first + 1 && last->chunk != first->chunk))
		add_join(proposal, EXPANSION_JOIN, first, last, '\0');
	add_join(proposal, EXPANSION_CUTS, first, last, '\0');
	return last;
}

void
spellings_join_words(Proposal *proposal)
{
	const TypedWord *words = proposal->text->words.items;
	const TypedWord *end = typed_text_end(proposal->text);

	for (const TypedWord *word = words, *chunk = words; word < end; word++)
	{
		if (word + 1 < end)
			join_pair(proposal, word);
		if (word + 1 < end && word[1].chunk == word->chunk)
			continue;
		if (word - chunk > 1 && !parts_numbers(chunk, word))
			add_join(proposal, EXPANSION_JOIN, chunk, word, '\0');
		chunk = word + 1;
	}
	for (const TypedWord *word = words; word < end; word++)
		word = regroup_number(proposal, word);
}
