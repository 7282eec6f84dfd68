/*
 * term_literals.h
 *	  The strings by which a scan, or an index of substrings, can look for a term's matches.
 */
#ifndef SIEVE_MATCH_TERM_LITERALS_H
#define SIEVE_MATCH_TERM_LITERALS_H

#include "match/term.h"

/* What the words have that match a search's term other than by an edit; empty if nothing. */
extern Slice term_core(const Term *term);

/* The longest string that every matching word contains; empty if there is none. */
extern Slice term_required_literal(const Term *term);

/*
 * Cuts the letters into edits + 1 strings, one of which is whole in any word that matches by an
 * edit. False if there are too few letters.
 */
extern bool term_split_for_edits(const Term *term, Slice pieces[LEVENSHTEIN_MAX_EDITS + 1]);

#endif
