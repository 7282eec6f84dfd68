/*
 * expansions.c
 *	  Puts the typed words in groups, proposes what else can stand for them, and then adds
 *	  the groups that only rank.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "search/propose/expansions.h"
#include "search/propose/spellings.h"
#include "search/propose/synonyms.h"
#include "search/propose/unspaced.h"
#include "text/joiners.h"

/* Words that start alike are often related. With no language, that takes the place of stems. */
#define BEGINNING_LETTERS 6
#define BEGINNING_WEIGHT 0.4F
#define BEGINNING_LETTERS_WITHOUT_LANGUAGE 5
#define BEGINNING_WEIGHT_WITHOUT_LANGUAGE 0.8F

/* In a longer text the other words say enough, and stop words would only take time. */
#define FEW_WORDS 7

static Expansion *
add_word_group(Proposal *proposal, const TypedWord *word, float importance, Need need)
{
	Expansion *typed =
		proposal_add_group(proposal, EXPANSION_WORD, (Group){word, word, importance, need, -1});
	ParsedTerm *term = term_widen(proposal->options, expansion_term(typed));

	/* Every row with the phrase has to have the group, even where the word is a fraction. */
	if (word->is_quoted)
		term->reach &= ~REACH_PIECES;
	if (proposal->text->has_accents && !word->has_star)
		term->reach |= REACH_SPELLING;
	typed->is_prefix = word->is_unfinished;
	return typed;
}

static void
add_typed_word(Proposal *proposal, const TypedWord *word)
{
	Expansion *typed = add_word_group(proposal, word, 1, NEED_THIS);

	typed->may_be_typo = proposal->options->allows_typos && !word->is_quoted && !word->has_star &&
	                     word->synonym == NULL && !word->term->has_sign;
	if (!word->is_quoted)
		spellings_of_word(proposal, *typed);
}

/* For each clause, whether it has anything but stop words. */
static bool *
find_telling_clauses(const TypedText *text)
{
	bool *is_telling = palloc0(text->clauses.count);

	for (const TypedWord *word = text->words.items; word < typed_text_end(text); word++)
		is_telling[word->clause] |= !word->is_stop_word;
	for (size_t i = text->clauses.count; i-- > 1;)
		is_telling[text->clauses.items[i].parent] |= is_telling[i];
	return is_telling;
}

/* A name and its sign are one group. */
static void
add_typed_groups(Proposal *proposal)
{
	const TypedWord *end = typed_text_end(proposal->text);
	const bool *is_telling = find_telling_clauses(proposal->text);

	for (const TypedWord *word = proposal->text->words.items; word < end; word++)
		if (word + 1 < end && word[1].term->joined && word[1].term->has_sign)
		{
			proposal_add_group(proposal, EXPANSION_EXACT,
			                   (Group){word, word + 1, 1, NEED_THIS, -1});
			word++;
		}
		else if (word->term->unspaced)
			word = unspaced_add_run(proposal, word);
		else if (!word->is_stop_word && !term_has_wildcard(word->term))
			add_typed_word(proposal, word);
		else if (!word->is_stop_word || !is_telling[word->clause] || word->is_quoted)
			proposal_add_group(proposal, EXPANSION_EXACT, (Group){word, word, 1, NEED_THIS, -1});
	proposal->typed_groups = proposal->groups.count;
}

static void
add_beginning(Proposal *proposal, size_t group)
{
	const TypedWord *word = proposal->groups.items[group].first;
	Slice whole = word->term->pattern;
	const char *at = whole.bytes;
	bool has_language = proposal->options->language != NULL;
	size_t letters = has_language ? BEGINNING_LETTERS : BEGINNING_LETTERS_WITHOUT_LANGUAGE;
	float weight = has_language ? BEGINNING_WEIGHT : BEGINNING_WEIGHT_WITHOUT_LANGUAGE;
	Expansion *beginning;

	if (word->term->unspaced || word->term->has_sign || word_has_digit(whole) ||
	    term_has_wildcard(word->term) || utf8_count(whole.bytes, whole.length) < letters)
		return;
	for (size_t i = 0; i < letters; i++)
		utf8_next(&at, whole.bytes + whole.length);
	beginning = proposal_add_group(proposal, EXPANSION_BEGINNING,
	                               (Group){word, word, weight, NEED_NEVER, (int) group});
	beginning->is_prefix = true;
	beginning->terms = list_make1(
		term_of_word(charset_trim_split_ends(whole, (Slice){whole.bytes, at - whole.bytes})));
	expansion_term(beginning)->reach = word_has_joiner(whole) ? 0 : REACH_LETTERS | REACH_PIECES;
}

static bool
is_capital_at(const char *at, const char *end)
{
	return at < end && utf8proc_isupper((int32) utf8_next(&at, end));
}

/* The IT of "IT jobs" and the A of "vitamin A", or whatever a search ends in. */
static bool
stands_out(const TypedText *text, const TypedWord *word)
{
	const char *at = word->term->source_start;
	const char *end = word->term->source_end;

	if (word == text->words.items)
		utf8_next(&at, end);
	return word + 1 == typed_text_end(text) ||
	       (is_capital_at(at, end) && !slice_equals(word->term->pattern, LITERAL("i")));
}

/* The group of a word that can make a phrase with a stop word, or -1. */
static int
group_beside(const Proposal *proposal, const TypedWord *stop_word, const TypedWord *word)
{
	Expansion own = proposal_expansion_for(proposal, word, word);

	return own.end_group > own.first_group && !word->is_unfinished && !word->term->unspaced &&
	               word->clause == stop_word->clause && slice_equals(word->scope, stop_word->scope)
	           ? (int) own.first_group
	           : -1;
}

/* It goes with the word before it, as in "log out", or else with the next. */
static void
add_stop_word(Proposal *proposal, const TypedWord *word)
{
	const TypedText *text = proposal->text;
	int before = word > text->words.items ? group_beside(proposal, word, word - 1) : -1;
	int after = word + 1 < typed_text_end(text) ? group_beside(proposal, word, word + 1) : -1;
	bool has_group = group_beside(proposal, word, word) >= 0;

	if (before >= 0 || (after >= 0 && !has_group))
		proposal_add_group(proposal, EXPANSION_BESIDE,
		                   before >= 0 ? (Group){word - 1, word, 1, NEED_NEVER, before}
		                               : (Group){word, word + 1, 1, NEED_NEVER, after})
			->counted = list_make1(word->term);
	if (!has_group && stands_out(text, word))
		proposal_add_group(proposal, EXPANSION_EXACT, (Group){word, word, 1, NEED_NEVER, -1});
}

static void
add_ranking_groups(Proposal *proposal)
{
	const TypedText *text = proposal->text;

	for (size_t i = 0;
	     i < proposal->typed_groups && uses_signal(proposal->options, SIGNAL_BEGINNINGS); i++)
		add_beginning(proposal, i);
	if (text->words.count <= FEW_WORDS && uses_signal(proposal->options, SIGNAL_STOP_WORDS))
		for (const TypedWord *word = text->words.items; word < typed_text_end(text); word++)
			if (word->is_stop_word && !word->is_quoted)
				add_stop_word(proposal, word);
}

/* It is a word, or a pair of characters. It finds rows unless the typed words are all required. */
static void
add_related(Proposal *proposal, const RelatedWord *related)
{
	List *terms = words_read(related->spelling);
	int count = Min(list_length(terms), 2);
	TypedWord *words = palloc(count * sizeof(TypedWord));
	Need need =
		proposal->options->requires_all && proposal->typed_groups > 0 ? NEED_NEVER : NEED_NOT;
	float importance = (float) related->percent / 100;

	for (int i = 0; i < count; i++)
		words[i] = (TypedWord){list_nth(terms, i), .scope = {"", 0}};
	if (count == 1 && !words->term->unspaced)
		add_word_group(proposal, words, importance, need);
	else if (count > 0)
		proposal_add_group(proposal, EXPANSION_EXACT,
		                   (Group){words, words + count - 1, importance, need, -1});
}

Proposal
expansions_propose(const SearchOptions *options, const TypedText *text)
{
	Proposal proposal = {.options = options, .text = text};
	ListCell *cell;

	vector_init(&proposal.groups);
	vector_init(&proposal.expansions);
	add_typed_groups(&proposal);
	synonyms_propose(&proposal);
	spellings_join_words(&proposal);
	unspaced_add_other_groups(&proposal);
	add_ranking_groups(&proposal);
	foreach (cell, options->related)
		add_related(&proposal, lfirst(cell));
	return proposal;
}
