/*
 * expansion.h
 *	  A word or phrase that stands for something typed.
 *
 * Its terms carry their own reach, so an expansion of any kind can have forms and pieces, and can
 * be unfinished.
 */
#ifndef SIEVE_SEARCH_EXPANSION_H
#define SIEVE_SEARCH_EXPANSION_H

#include "search/typed_text.h"

/* Nobody writes a longer word in two ways. */
#define MAX_RESPELLED_BYTES 48

typedef enum ExpansionKind
{
	EXPANSION_WORD,      /* as typed, with its forms and pieces; it may be corrected */
	EXPANSION_EXACT,     /* as typed, and nothing else */
	EXPANSION_BEGINNING, /* the words that start like a typed one */
	EXPANSION_BESIDE,    /* a stop word with its neighbour */
	EXPANSION_SYNONYM,
	EXPANSION_VARIANT,   /* the same in another spelling or script */
	EXPANSION_JOIN,      /* parts as one word, with or without joiners */
	EXPANSION_SPLIT,     /* a word as several */
	EXPANSION_PARTS,     /* the two parts of a compound, near each other */
	EXPANSION_COMPOUNDS, /* those of which a word is a part */

	/* Stands for the splits, parts and joins of some letters; see search/cuts.h. */
	EXPANSION_CUTS
} ExpansionKind;

typedef struct TermStatistics
{
	double rows; /* that have it. For a misspelled word, those of the likely word too */
	int edits;   /* that it is allowed */
} TermStatistics;

typedef struct Expansion
{
	ExpansionKind kind;
	List *terms;    /* of ParsedTerm */
	bool is_prefix; /* the last of them is unfinished */
	bool may_be_typo;
	List *counted; /* the terms whose statistics stand for its own, or NIL */

	/* The groups that it can stand for. */
	uint32 first_group;
	uint32 end_group;
	TermStatistics statistics; /* from stage 3 on */
} Expansion;

typedef VECTOR(Expansion) Expansions;

static inline ParsedTerm *
expansion_term(const Expansion *expansion)
{
	return linitial(expansion->terms);
}

/* For the same groups. */
static inline Expansion
expansion_like(const Expansion *like, ExpansionKind kind, List *terms)
{
	return (Expansion){kind, terms, .first_group = like->first_group, .end_group = like->end_group};
}

/* How many other words can stand between its terms. */
static inline uint32
expansion_slop(const Expansion *expansion)
{
	return expansion->kind == EXPANSION_PARTS ? 3 : 0;
}

/* Copies of its terms, with the wildcard and the edits that they have in a query. */
extern List *expansion_query_terms(const Expansion *expansion);

/* Lets an EXPANSION_WORD count alike with any accents. */
extern void expansion_drop_spelling(Expansion *word);

/* A term for a folded word. */
extern ParsedTerm *term_of_word(Slice word);

/* Lets a word match its forms and where it is a piece, as far as it can have those. */
extern ParsedTerm *term_widen(const SearchOptions *options, ParsedTerm *term);

/* Of a word with a digit, only so long a run of letters is ever taken for a mistake. */
#define MIN_LETTERS_BESIDE_DIGITS 5

#endif
