/*
 * term.h
 *	  One word of a query, ready to be compared with the words of a row.
 */
#ifndef SIEVE_MATCH_TERM_H
#define SIEVE_MATCH_TERM_H

#include "kernel/levenshtein.h"
#include "kernel/score.h"
#include "match/sketch.h"
#include "query/query.h"
#include "text/language.h"
#include "text/like.h"

typedef struct Term
{
	Slice letters;          /* the pattern without its stars */
	LikePattern *wildcards; /* NULL if it has none */
	LikePattern *inside;    /* the letters anywhere in a word; NULL if too few or no edits */
	Levenshtein automaton;  /* of the letters; set if edits is above 0 */
	Forms forms;            /* which match at the tier of a prefix */
	TermSketch sketch;
	int edits;
	bool has_pieces;        /* which match at that of an infix */
	bool adds_only_letters; /* to the prefix before its wildcard */
	bool joined;
	bool unspaced;
} Term;

/* The term points into the query. */
extern void term_init(Term *term, const SieveQuery *query, uint32 number);

/* The same for a pattern that is in no query. */
extern void term_init_from(Term *term, Slice pattern, QueryTerm stored, Language *language);

/* How a folded word relates to the term; TIER_NONE if it does not match. */
extern Tier term_tier(const Term *term, Slice word);

static inline bool
term_is_exact(const Term *term)
{
	return term->wildcards == NULL && term->edits == 0 && term->forms.language == NULL &&
	       !term->has_pieces;
}

/* In a search, a word that starts with another byte gets only one edit, which saves most of the
 * time. */
static inline int
term_edits_from(const Term *term, char first_byte)
{
	return term->has_pieces && first_byte != term->letters.bytes[0] ? Min(term->edits, 1)
	                                                                : term->edits;
}

/* What the words have that match as a form or by a piece; empty if none do. */
static inline Slice
term_core(const Term *term)
{
	return term->forms.language != NULL ? term->forms.core
	       : term->has_pieces           ? term->letters
	                                    : (Slice){"", 0};
}

/* The longest string that every matching word contains; empty if there is none. */
extern Slice term_required_literal(const Term *term);

/*
 * Cuts the letters into edits + 1 strings, one of which is whole in any word within the edits.
 * False if there are too few letters.
 */
extern bool term_split_for_edits(const Term *term, Slice pieces[LEVENSHTEIN_MAX_EDITS + 1]);

#endif
