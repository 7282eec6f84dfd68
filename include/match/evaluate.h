/*
 * evaluate.h
 *	  The meaning of a query: whether it matches a row, with what rank, and where.
 *
 * The row is seen only as its parts and the positions of the words that match each term. A
 * sequential scan gets those by reading the value and an index from what it stored, and since
 * both end up here, they cannot disagree.
 */
#ifndef SIEVE_MATCH_EVALUATE_H
#define SIEVE_MATCH_EVALUATE_H

#include "match/row_parts.h"
#include "match/term.h"

typedef struct Row
{
	RowParts row_parts;
	bool has_paths; /* it is JSON, so scopes name keys and not fields */

	/* The next word that matches the term. *cursor starts at 0, and is the callee's own. */
	bool (*next_hits)(struct Row *row, uint32 term, uint32 *cursor, Hits *hits);
} Row;

typedef struct Place
{
	uint32 position;
	Tier tier;
} Place;

typedef VECTOR(Place) PlaceVector;

/* A query, or one subtree of it, ready for evaluation. */
typedef struct Program
{
	const SieveQuery *query;
	const QueryNode *root; /* NULL for the empty query */
	Term *terms;           /* the root's terms, from root->first_term on */

	size_t longest_path; /* of any scope, with those around it */

	/* Working space for phrases. */
	PlaceVector reached;
	PlaceVector candidates;
	Uint32Vector positions;
} Program;

typedef struct Ranking
{
	double rank; /* 0 if the row does not match */
	Tier tier;
	const Part *part; /* of the best word; NULL if the match has no positive word */
} Ranking;

/* Is given a word of the row that a term matches. */
typedef void (*MarkSink)(void *state, uint32 term, Place place);

/* The program points into the query. A NULL root stands for all of it. */
extern Program *program_create(const SieveQuery *query, const QueryNode *root);
extern bool program_matches(Program *program, Row *row);
extern Ranking program_rank(Program *program, Row *row);

/* False only if no word is looked for in a JSON string with this path. */
extern bool program_looks_under(const Program *program, Slice path);

/* Reports the matches of all the words and phrases that are not negated. */
extern void program_mark(Program *program, Row *row, MarkSink sink, void *state);

/* What <=> gives. Subtracting, unlike negating, does not make 0 into -0. */
static inline double
rank_to_distance(double rank)
{
	return 0 - rank;
}

static inline const Term *
program_term(const Program *program, uint32 term)
{
	return &program->terms[term - program->root->first_term];
}

/* The bit of the field that a scope node selects; 0 if it selects parts by their name. */
extern unsigned scope_fields(const SieveQuery *query, const QueryNode *node);

#endif
