/*
 * expansion.h
 *	  A word or phrase that stands for something typed.
 *
 * Its terms carry their own reach, so forms and pieces can be added to an expansion of any kind.
 */
#ifndef SIEVE_SEARCH_EXPANSION_H
#define SIEVE_SEARCH_EXPANSION_H

#include "search/typed_text.h"

typedef enum ExpansionKind
{
	EXPANSION_WORD,      /* as typed, with its forms and pieces; it may be corrected */
	EXPANSION_EXACT,     /* as typed, and nothing else */
	EXPANSION_BEGINNING, /* the words that start like a typed one */
	EXPANSION_SYNONYM,
	EXPANSION_JOIN,  /* parts as one word, with or without a joiner */
	EXPANSION_SPLIT, /* a word as several */

	/* Stands for the splits and joins at each of some offsets, most of which no row has. */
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
	List *terms; /* of ParsedTerm */
	bool is_prefix;
	bool may_be_typo;
	bool needs_count; /* it is too wild a guess to be made with no statistics */

	/* For EXPANSION_CUTS. */
	uint64 cuts; /* a bit for each offset */
	bool is_number;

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

#endif
