/*
 * index_clauses.h
 *	  Matches a query's conditions to indexes, where the planner's own matching is out of reach.
 */
#ifndef SIEVE_AM_PLANNER_INDEX_CLAUSES_H
#define SIEVE_AM_PLANNER_INDEX_CLAUSES_H

#include "nodes/pathnodes.h"

extern int index_searched_column(const IndexOptInfo *index);

/* Whether a call's arguments are that column of the index, and a value that a scan can compute
 * once. */
extern bool index_can_take_arguments(PlannerInfo *root, IndexOptInfo *index, int column,
                                     List *arguments);

/* The RestrictInfos of those IndexClauses that are operators on the searched column. */
extern List *index_search_conditions(const IndexOptInfo *index, List *clauses);

/* An IndexClause for each of the table's own conditions that the index serves. */
extern List *index_find_clauses(PlannerInfo *root, IndexOptInfo *index);

/* Whether the path has an equality that a btree or hash index of the table can look up. */
extern bool path_has_rival_at_equality(const IndexPath *path);

#endif
