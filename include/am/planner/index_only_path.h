/*
 * index_only_path.h
 *	  An index-only scan for counts and facets, on an index that cannot give back what it searches.
 */
#ifndef SIEVE_AM_PLANNER_INDEX_ONLY_PATH_H
#define SIEVE_AM_PLANNER_INDEX_ONLY_PATH_H

#include "nodes/pathnodes.h"

/* NULL if the query needs more than filter columns, beyond the index's IndexClauses. */
extern IndexPath *index_only_path_create(PlannerInfo *root, IndexOptInfo *index, List *clauses);

#endif
