/*
 * expansions.c
 *	  Puts the typed words in groups, and proposes their other spellings and synonyms, and then what
 *	  only ranks.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/expansions.h"
#include "search/spellings.h"
#include "text/charset.h"
#include "text/joiners.h"

/* Words that start alike are often related. With no language, that takes the place of stems. */
#define BEGINNING_LETTERS 6
#define BEGINNING_WEIGHT 0.4F
#define BEGINNING_LETTERS_WITHOUT_LANGUAGE 5
#define BEGINNING_WEIGHT_WITHOUT_LANGUAGE 0.8F

/* A Chinese character or a Korean syllable means something by itself. */
#define CHARACTER_WEIGHT 0.8F

/* Stop words count only in the shortest searches, such as "vitamin a". */
#define STOP_WORD_WEIGHT 0.1F
#define FEW_WORDS 3

/* "i.e" is not looked for inside other words. It has too few letters for an index to go by. */
#define MIN_JOINED_PIECE 5

/* Adds a group and its first expansion, which lasts until the next is added. */
static Expansion *
add_group(Proposal *proposal, ExpansionKind kind, const TypedWord *first, const TypedWord *last,
          float importance)
{
	uint32 number = (uint32) proposal->groups.count;
	Expansion *typed = vector_add(&proposal->expansions);

	CHECK_FOR_INTERRUPTS();
	*vector_add(&proposal->groups) = (Group){first, last, importance, importance == 1, -1};
	*typed = (Expansion){kind, .first_group = number, .end_group = number + 1};
	for (const TypedWord *word = first; word <= last; word++)
		typed->terms = lappend(typed->terms, parsed_term_copy(word->term));
	return typed;
}

static void
add_word_group(Proposal *proposal, const TypedWord *word)
{
	Expansion *typed = add_group(proposal, EXPANSION_WORD, word, word, 1);
	ParsedTerm *term = expansion_term(typed);

	term->reach = term_inflects(proposal->options, term) ? REACH_FORMS : 0;
	if (term->pattern.length >= MIN_JOINED_PIECE || !word_has_joiner(term->pattern))
		term->reach |= REACH_PIECES;
	typed->is_prefix = word->is_unfinished;
	typed->may_be_typo = proposal->options->allows_typos && !word->is_quoted &&
	                     word->synonym == NULL && !term->has_sign && !word_has_digit(term->pattern);
	if (!word->is_quoted)
		spellings_of_word(&proposal->expansions, *typed);
}

/* Where there are no spaces, each pair of characters is a word. So is a name with its sign. */
static void
add_typed_groups(Proposal *proposal)
{
	const TypedWord *words = proposal->text->words.items;
	const TypedWord *end = words + proposal->text->words.count;
	bool has_only_stop_words = true;

	for (const TypedWord *word = words; word < end; word++)
		has_only_stop_words &= word->is_stop_word;
	for (const TypedWord *word = words; word < end; word++)
		if (word + 1 < end && word[1].term->joined)
			add_group(proposal, EXPANSION_EXACT, word, word + 1, 1);
		else if (word->term->joined)
			continue;
		else if (!word->term->unspaced && !word->is_stop_word)
			add_word_group(proposal, word);
		else if (word->term->unspaced || has_only_stop_words || word->is_quoted)
			add_group(proposal, EXPANSION_EXACT, word, word, 1);
		else if (end - words <= FEW_WORDS)
			add_group(proposal, EXPANSION_EXACT, word, word, STOP_WORD_WEIGHT);
	proposal->typed_groups = proposal->groups.count;
}

/* An expansion with no terms yet, for the typed groups that lie within some words. */
static Expansion
expansion_for(const Proposal *proposal, ExpansionKind kind, const TypedWord *first,
              const TypedWord *last)
{
	const Group *groups = proposal->groups.items;
	uint32 low = 0;
	uint32 end = (uint32) proposal->typed_groups;

	while (low < end)
		if (groups[(low + end) / 2].first < first)
			low = (low + end) / 2 + 1;
		else
			end = (low + end) / 2;
	while (end < proposal->typed_groups && groups[end].last <= last)
		end++;
	return (Expansion){kind, .first_group = low, .end_group = end};
}

/* Whether those words were typed, from this one on. */
static bool
was_typed(const TypedText *text, List *terms, const TypedWord *word)
{
	ListCell *cell;

	if (terms == NIL || word + list_length(terms) > text->words.items + text->words.count)
		return false;
	foreach (cell, terms)
		if (!slice_equals(((ParsedTerm *) lfirst(cell))->pattern, (word++)->term->pattern))
			return false;
	return true;
}

static void
add_synonym(Proposal *proposal, Synonym *synonym)
{
	const TypedText *text = proposal->text;
	List *key = words_read(synonym->typed);
	bool has_effect = false;

	for (const TypedWord *word = text->words.items; word < text->words.items + text->words.count;
	     word++)
	{
		List *other =
			!word->is_quoted && was_typed(text, key, word) ? words_read(synonym->other) : NIL;
		Expansion *expansion;

		has_effect |= word->synonym == synonym || other != NIL;
		if (other == NIL)
			continue;
		if (list_length(other) == 1 && term_inflects(proposal->options, linitial(other)))
			((ParsedTerm *) linitial(other))->reach = REACH_FORMS;
		expansion = vector_add(&proposal->expansions);
		*expansion = expansion_for(proposal, EXPANSION_SYNONYM, word, word + list_length(key) - 1);
		expansion->terms = other;
	}
	if (has_effect)
		proposal->synonyms = lappend(proposal->synonyms, synonym);
}

static void
add_join(Proposal *proposal, const TypedWord *first, int count)
{
	spellings_of_words(&proposal->expansions,
	                   expansion_for(proposal, EXPANSION_JOIN, first, first + count - 1), first,
	                   count);
}

/* Of each two words, and of all those that were typed with no space. */
static void
add_joins(Proposal *proposal)
{
	const TypedWord *words = proposal->text->words.items;

	for (size_t i = 1, chunk_start = 0; i <= proposal->text->words.count; i++)
	{
		bool is_word = i < proposal->text->words.count;

		/* "log in" is login, but "in visible" is not invisible. */
		if (is_word && !words[i].is_quoted && !words[i - 1].is_quoted &&
		    (words[i].chunk == words[i - 1].chunk || !words[i - 1].is_stop_word))
			add_join(proposal, &words[i - 1], 2);
		if (is_word && words[i].chunk == words[chunk_start].chunk)
			continue;
		if (i - chunk_start > 2 && !words[chunk_start].is_quoted)
			add_join(proposal, &words[chunk_start], (int) (i - chunk_start));
		chunk_start = i;
	}
}

static void
add_beginning(Proposal *proposal, size_t group)
{
	const TypedWord *word = proposal->groups.items[group].first;
	Slice whole = word->term->pattern;
	const char *at = whole.bytes;
	bool has_language = proposal->options->language != NULL;
	size_t letters = has_language ? BEGINNING_LETTERS : BEGINNING_LETTERS_WITHOUT_LANGUAGE;
	Expansion *beginning;

	if (word->term->unspaced || word->term->has_sign || word_has_digit(whole) ||
	    utf8_count(whole.bytes, whole.length) < letters)
		return;
	for (size_t i = 0; i < letters; i++)
		utf8_next(&at, whole.bytes + whole.length);
	beginning = add_group(proposal, EXPANSION_BEGINNING, word, word,
	                      has_language ? BEGINNING_WEIGHT : BEGINNING_WEIGHT_WITHOUT_LANGUAGE);
	beginning->is_prefix = true;
	expansion_term(beginning)->reach = word_has_joiner(whole) ? 0 : REACH_LETTERS;
	expansion_term(beginning)->pattern =
		charset_trim_split_ends(whole, (Slice){whole.bytes, at - whole.bytes});
	vector_last(&proposal->groups)->supported = (int) group;
}

static bool
is_meaningful_character(Slice word)
{
	const char *at = word.bytes;

	return utf8_next(&at, at + word.length) >= 0x3400;
}

static void
add_ranking_groups(Proposal *proposal)
{
	const SearchOptions *options = proposal->options;
	const TypedWord *end = proposal->text->words.items + proposal->text->words.count;

	for (size_t i = 0; i < proposal->typed_groups && uses_signal(options, SIGNAL_BEGINNINGS); i++)
		if (proposal->groups.items[i].finds)
			add_beginning(proposal, i);
	for (const TypedWord *word = proposal->text->words.items;
	     word < end && uses_signal(options, SIGNAL_CHARACTERS); word++)
		if ((word->term->joined || (word + 1 < end && word[1].term->joined)) &&
		    word->term->unspaced && is_meaningful_character(word->term->pattern))
			add_group(proposal, EXPANSION_EXACT, word, word, CHARACTER_WEIGHT);
}

Proposal
expansions_propose(const SearchOptions *options, const TypedText *text)
{
	Proposal proposal = {.options = options, .text = text};
	ListCell *cell;

	vector_init(&proposal.groups);
	vector_init(&proposal.expansions);
	add_typed_groups(&proposal);
	foreach (cell, options->synonyms)
		add_synonym(&proposal, lfirst(cell));
	add_joins(&proposal);
	add_ranking_groups(&proposal);
	return proposal;
}
