/*
 * term_literals.c
 *	  Finds what all the matches of a term have in common.
 */
#include "postgres.h"

#include "match/term_literals.h"

Slice
term_core(const Term *term)
{
	Slice core = term->forms.language != NULL ? term->forms.core : term->letters;

	if ((term->reach & (REACH_FORMS | REACH_PIECES | REACH_COMPOUNDS)) == 0)
		return (Slice){"", 0};
	return term_has_pieces(term) ? piece_run_literal(term->run, core) : core;
}

Slice
term_required_literal(const Term *term)
{
	Slice longest = term_core(term);

	if (term->edits > 0 || (term->reach & REACH_SYLLABLES))
		return (Slice){"", 0};
	if (term->reach & (REACH_FORMS | REACH_PIECES | REACH_COMPOUNDS))
		return longest;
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
	Slice letters = term->near_start.length > 0 ? term->near_start : term->letters;
	const char *at = letters.bytes;
	const char *end = at + letters.length;
	size_t left = utf8_count(letters.bytes, letters.length);

	if (left < 2 * (size_t) term->edits + 1)
		return false;
	left -= term->edits;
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
