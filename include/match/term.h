/*
 * term.h
 *	  One word of a query, ready to be compared with the keys of a row.
 */
#ifndef SIEVE_MATCH_TERM_H
#define SIEVE_MATCH_TERM_H

#include "kernel/levenshtein.h"
#include "kernel/score.h"
#include "match/piece_run.h"
#include "match/sketch.h"
#include "query/builder.h"
#include "text/forms.h"
#include "text/hangul.h"
#include "text/like.h"

/* A shorter unfinished word is not looked for at the start of pieces. */
#define MIN_PIECE_PREFIX 3

typedef struct Term
{
	Slice key;              /* the pattern and its spelling, as the query has them */
	Slice letters;          /* the pattern without its stars */
	Slice spelling;         /* of those */
	LikePattern *wildcards; /* NULL if it has none */
	LikePattern *inside;    /* the letters anywhere in a word; NULL if too few or no edits */
	Levenshtein automaton;  /* of the letters; set if edits is above 0 */

	/* A misspelled word of a search has completions and forms, which start one edit from this. */
	Slice near_start; /* or empty */
	Levenshtein start_automaton;

	Forms forms;         /* which match at the tier of a prefix */
	PieceRun *run;       /* NULL unless it has several pieces, which match at that of an infix */
	CodeRange syllables; /* for REACH_SYLLABLES */
	TermSketch sketch;
	int edits;
	uint8 reach;
	bool joined;
	bool unspaced;
} Term;

/* The term points into the query. */
extern void term_init(Term *term, const SieveQuery *query, uint32 number);

/* The same for one that is in no query yet. */
extern void term_init_parsed(Term *term, const ParsedTerm *parsed, Language *language);

/*
 * How the key of a word or piece relates to the term; TIER_NONE if it does not match. With
 * REACH_SPELLING, other accents count as an edit.
 */
extern Tier term_tier(const Term *term, Slice key);

/* It matches its letters however they are spelled, and nothing else. */
static inline bool
term_is_exact(const Term *term)
{
	return term->wildcards == NULL && term->edits == 0 && term->reach == 0;
}

static inline bool
term_has_pieces(const Term *term)
{
	return (term->reach & REACH_PIECES) != 0;
}

/* Whether a row's words have to be given to it with the keys of their pieces. */
static inline bool
term_matches_piece_keys(const Term *term)
{
	return term_has_pieces(term) && term->run == NULL;
}

/* In a search, a word with another first byte gets only one edit, which saves most of the time. */
static inline int
term_edits_from(const Term *term, char first_byte)
{
	return term_has_pieces(term) && first_byte != term->letters.bytes[0] ? Min(term->edits, 1)
	                                                                     : term->edits;
}

#endif
