/*
 * index_clauses.h
 *	  Matches a query's conditions to indexes, where the planner's own matching is out of reach.
 */
#ifndef SIEVE_AM_PLANNER_INDEX_CLAUSES_H
#define SIEVE_AM_PLANNER_INDEX_CLAUSES_H

#include "nodes/pathnodes.h"

#include "am/format.h"

/* NULL if it is not one of Sieve's. */
extern const Format *index_format(const IndexOptInfo *index);

static inline bool
index_is_usable(const IndexOptInfo *index)
{
	return (index->indpred == NIL || index->predOK) && index_format(index) != NULL;
}

/* Whether a scan may compute the index's expressions for rows that a policy has yet to pass. */
extern bool index_may_compute_expression(PlannerInfo *root, const IndexOptInfo *index);

extern int index_searched_column(const IndexOptInfo *index);

/*
 * Whether a call's arguments are that column of the index, and a value that a scan can compute
 * once.
 */
extern bool index_can_take_arguments(PlannerInfo *root, IndexOptInfo *index, int column,
                                     List *arguments);

/* The RestrictInfos of those IndexClauses that are operators on the searched column. */
extern List *index_search_conditions(const IndexOptInfo *index, List *clauses);

/* An IndexClause for each of the table's own conditions that the index serves. */
extern List *index_find_clauses(PlannerInfo *root, IndexOptInfo *index);

/* Whether the planner has found that one too. */
extern bool index_clause_is_plain(const IndexOptInfo *index, const IndexClause *clause);

/* Whether the path has an equality that a btree or hash index of the table can look up. */
extern bool path_has_rival_at_equality(const IndexPath *path);

#endif
