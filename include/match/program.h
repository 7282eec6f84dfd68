/*
 * program.h
 *	  A query that is ready for evaluation, and the row that it is evaluated on.
 *
 * The row is seen only as its parts and the positions of the words that match each term. A
 * sequential scan gets those by reading the value and an index from what it stored, and since
 * both go on from there alike, they cannot disagree.
 */
#ifndef SIEVE_MATCH_PROGRAM_H
#define SIEVE_MATCH_PROGRAM_H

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

/* A query, or one subtree of it. */
typedef struct Program
{
	const SieveQuery *query;
	const QueryNode *root; /* NULL for the empty query */
	Term *terms;           /* the root's terms, from root->first_term on */

	uint32 positive_words;
	size_t longest_path; /* of any scope, with those around it */

	/* Working space for phrases, and for the relevance rank. */
	PlaceVector reached;
	PlaceVector candidates;
	Uint32Vector positions;
	struct GroupEvidence *evidence;
	GroupScore *scores;
} Program;

typedef struct Ranking
{
	double rank; /* 0 if the row does not match */
	Tier tier;
	const Part *part; /* of the best word; NULL if the match has no positive word */
} Ranking;

/* The program points into the query. A NULL root stands for all of it. */
extern Program *program_create(const SieveQuery *query, const QueryNode *root);

/* False only if no word is looked for in a JSON string with this path. */
extern bool program_looks_under(const Program *program, Slice path);

/* The scope for a node's children. It may point to the one given. */
extern Scope program_narrow(const Program *program, const QueryNode *node, const Row *row,
                            const Scope *scope);

/* The bit of the field that a scope node selects; 0 if it selects parts by their name. */
extern unsigned scope_fields(const SieveQuery *query, const QueryNode *node);

static inline const Term *
program_term(const Program *program, uint32 term)
{
	return &program->terms[term - program->root->first_term];
}

#endif
