/*
 * evaluate.h
 *	  The meaning of a query: whether it matches a row, and with what rank.
 *
 * The row is seen only as its parts and the positions of the words that match each term. A
 * sequential scan gets those by reading the value and an index from what it stored, and since
 * both end up here, they cannot disagree.
 */
#ifndef SIEVE_QUERY_EVALUATE_H
#define SIEVE_QUERY_EVALUATE_H

#include "query/term.h"
#include "vector.h"

/* A stretch of words that no phrase leaves. Positions count the row's words from 0. */
typedef struct Part
{
	uint32 start;
	uint32 end;
	uint32 field_start; /* the words of its field that come before it */
	Field field;
} Part;

typedef struct Shape
{
	VECTOR(Part) parts;
	uint32 field_lengths[FIELD_COUNT];
} Shape;

/* Where one distinct word occurs. */
typedef struct Hits
{
	const uint32 *positions; /* ascending */
	uint32 count;
	Tier tier;
} Hits;

typedef struct Row
{
	Shape shape;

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

	/* Working space for phrases. */
	PlaceVector reached;
	PlaceVector candidates;
	Uint32Vector positions;
} Program;

typedef struct Ranking
{
	double rank; /* 0 if the row does not match, and then the rest is unset */
	Tier tier;
	const Part *part; /* of the best word; NULL if the match has no positive word */
} Ranking;

/* The program points into the query. A NULL root stands for all of it. */
extern Program *program_create(const SieveQuery *query, const QueryNode *root);
extern bool program_matches(Program *program, Row *row);
extern Ranking program_rank(Program *program, Row *row);

static inline const Term *
program_term(const Program *program, uint32 term)
{
	return &program->terms[term - program->root->first_term];
}

/* The fields that a scope selects, as a bit for each. */
extern unsigned scope_fields(const SieveQuery *query, const QueryNode *scope);
extern const char *const field_names[FIELD_COUNT];

extern void shape_reset(Shape *shape);

extern void shape_add_part(Shape *shape, Field field, uint32 words);

static inline void
shape_extend(Shape *shape, uint32 words)
{
	Part *part = vector_last(&shape->parts);

	part->end += words;
	shape->field_lengths[part->field] += words;
}

#endif
