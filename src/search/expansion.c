/*
 * expansion.c
 *	  Makes the terms of expansions.
 */
#include "postgres.h"

#include "search/expansion.h"
#include "text/joiners.h"

/* "i.e" is not looked for inside other words. It has too few letters for an index to go by. */
#define MIN_JOINED_PIECE 5

ParsedTerm *
term_of_word(Slice word)
{
	ParsedTerm *term = palloc0(sizeof(ParsedTerm));

	term->pattern = word;
	return term;
}

ParsedTerm *
term_widen(const SearchOptions *options, ParsedTerm *term)
{
	if (term_inflects(options, term))
		term->reach |= REACH_FORMS;
	if (term->pattern.length >= MIN_JOINED_PIECE || !word_has_joiner(term->pattern) ||
	    word_is_number(term->pattern))
		term->reach |= REACH_PIECES;
	return term;
}

void
expansion_drop_spelling(Expansion *word)
{
	word->terms = list_make1(parsed_term_copy(expansion_term(word)));
	expansion_term(word)->reach &= ~REACH_SPELLING;
}

static int
edits_of_term(const Expansion *expansion, Slice word)
{
	if (expansion->kind == EXPANSION_SPLIT && is_all_letters(word) &&
	    utf8_count(word.bytes, word.length) >= MIN_LETTERS_BESIDE_DIGITS)
		return Min(expansion->statistics.edits, 1);
	return expansion->kind == EXPANSION_WORD ? expansion->statistics.edits : 0;
}

List *
expansion_query_terms(const Expansion *expansion)
{
	List *copies = NIL;
	ListCell *cell;

	foreach (cell, expansion->terms)
	{
		ParsedTerm *copy = parsed_term_copy(lfirst(cell));
		bool is_open = expansion->is_prefix && lnext(expansion->terms, cell) == NULL;
		int edits = edits_of_term(expansion, copy->pattern);

		if (is_open || edits > 0)
			parsed_term_loosen(copy, is_open ? TIER_PREFIX : TIER_EXACT, edits);
		if (expansion->kind == EXPANSION_SPLIT && edits > 0)
			copy->reach |= REACH_PIECES;
		copy->joined &= copies != NIL;
		copies = lappend(copies, copy);
	}
	return copies;
}
