/*
 * synonyms.c
 *	  Finds where each synonym's words were typed.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/propose/synonyms.h"
#include "text/forms.h"

/* Fewer could be the start of anything. */
#define MIN_UNFINISHED_LETTERS 3

static bool
was_typed_as(const SearchOptions *options, const ParsedTerm *own, const TypedWord *word,
             bool is_first)
{
	Slice typed = word->term->pattern;
	Forms forms;

	if (slice_equals(own->pattern, typed))
		return true;
	if (word->is_unfinished && slice_starts_with(own->pattern, typed) &&
	    (!is_first || utf8_count(typed.bytes, typed.length) >= MIN_UNFINISHED_LETTERS))
		return true;
	if (own->pattern.bytes[0] != typed.bytes[0] || word->is_stop_word ||
	    !term_inflects(options, word->term))
		return false;
	forms = forms_of_word(options->language, typed, parsed_term_spelling(word->term));
	return forms_include(&forms, own->pattern);
}

/* Whether those terms were typed, from this word on. */
static bool
were_typed(const Proposal *proposal, List *terms, const TypedWord *first)
{
	if (terms == NIL || first->is_quoted ||
	    first + list_length(terms) > typed_text_end(proposal->text))
		return false;
	for (int i = 0; i < list_length(terms); i++)
		if (first[i].clause != first->clause ||
		    !was_typed_as(proposal->options, list_nth(terms, i), first + i, i == 0))
			return false;
	return true;
}

static List *
read_other(const SearchOptions *options, const Synonym *synonym)
{
	List *terms = words_read(synonym->other);
	ListCell *cell;

	foreach (cell, terms)
		if (term_inflects(options, lfirst(cell)))
			((ParsedTerm *) lfirst(cell))->reach = REACH_FORMS;
	return terms;
}

/* The caller knows the words of its own synonyms, so none of them is a mistake. */
static void
forbid_typos(Proposal *proposal, const bool *has_synonym)
{
	for (size_t i = 0; i < proposal->expansions.count; i++)
		if (proposal->expansions.items[i].kind == EXPANSION_WORD &&
		    has_synonym[proposal->expansions.items[i].first_group])
			proposal->expansions.items[i].may_be_typo = false;
}

static void
add_synonym(Proposal *proposal, Synonym *synonym, bool *has_synonym)
{
	List *key = words_read(synonym->typed);
	List *other = NIL;
	bool has_effect = false;

	for (const TypedWord *word = proposal->text->words.items; word < typed_text_end(proposal->text);
	     word++)
	{
		Expansion like;

		CHECK_FOR_INTERRUPTS();
		has_effect |= word->synonym == synonym;
		if (!were_typed(proposal, key, word) ||
		    (other == NIL && (other = read_other(proposal->options, synonym)) == NIL))
			continue;
		like = proposal_expansion_for(proposal, word, word + list_length(key) - 1);
		*vector_add(&proposal->expansions) = expansion_like(&like, EXPANSION_SYNONYM, other);
		memset(has_synonym + like.first_group, true, like.end_group - like.first_group);
		has_effect = true;
	}
	if (has_effect)
		proposal->synonyms = lappend(proposal->synonyms, synonym);
}

void
synonyms_propose(Proposal *proposal)
{
	bool *has_synonym = palloc0(proposal->typed_groups);
	ListCell *cell;

	foreach (cell, proposal->options->synonyms)
		add_synonym(proposal, lfirst(cell), has_synonym);
	forbid_typos(proposal, has_synonym);
}
