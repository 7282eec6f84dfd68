/*
 * bounds.h
 *	  What can be said of some rows from only which terms they have, and how well at best.
 */
#ifndef SIEVE_INDEX_SIEVE_STRICT_BOUNDS_H
#define SIEVE_INDEX_SIEVE_STRICT_BOUNDS_H

#include "index/sieve/layout.h"
#include "match/evaluate.h"

/* Rows are looked at this many at a time. */
#define WINDOW_ROWS 256

typedef struct RowSet
{
	uint64 words[WINDOW_ROWS / 64];
} RowSet;

/* One window of a segment's bits, which are NULL for all its rows. False if it has none. */
static inline bool
row_set_load(RowSet *set, const uint64 *bits, uint32 window, uint32 rows)
{
	uint64 any = 0;

	for (uint32 i = 0, first = window * WINDOW_ROWS; i < lengthof(set->words); i++, first += 64)
	{
		uint64 within = first >= rows        ? 0
		                : rows - first >= 64 ? PG_UINT64_MAX
		                                     : (UINT64CONST(1) << (rows - first)) - 1;

		any |= set->words[i] = bits != NULL && within != 0 ? bits[first / 64] & within : within;
	}
	return any != 0;
}

/* The best that a term does in some rows. All zero if they lack it. */
typedef struct Best
{
	Grade grade;
	uint8 strength; /* TIER_NONE less the strictest tier */
} Best;

typedef struct TermRole
{
	unsigned fields;  /* those that its scopes leave */
	bool is_named;    /* a scope names its parts, which postings say nothing of */
	bool is_optional; /* it has no say in what matches */
	bool pools_words; /* it ends a phrase and matches several words, whose counts then add up */
} TermRole;

/* A query, studied for searches of the index. */
typedef struct QueryPlan
{
	Program *program;
	uint32 term_count;
	TermRole *roles;
	bool matches_no_words; /* it can match a row that has none of its terms */
	bool needs_positions;  /* to tell whether a row matches */
	bool is_conjunction;   /* every term is required */
} QueryPlan;

extern QueryPlan *plan_create(const SieveQuery *query);

/* At least the rank of any of the rows; 0 if none can match. There is a Best for each term. */
extern double plan_bound(const QueryPlan *plan, const Best *terms);

/* Which rows may match and which surely do, from the rows that have each term. */
extern void plan_select(const QueryPlan *plan, const RowSet *terms, RowSet *possible, RowSet *sure);

/* The best that a term can do in a row that has it in these fields and with that grade. */
extern Best plan_best(const QueryPlan *plan, uint32 term, Tier tier, unsigned fields, Grade grade);

static inline void
best_include(Best *best, Best other)
{
	best->grade = Max(best->grade, other.grade);
	best->strength = Max(best->strength, other.strength);
}

#endif
