/*
 * merge_policy.h
 *	  Decides which segments to merge.
 */
#ifndef SIEVE_STORE_MERGE_POLICY_H
#define SIEVE_STORE_MERGE_POLICY_H

#include "nodes/pg_list.h"

#include "store/directory.h"

/* Each does all that the one before it does. */
typedef enum Maintainer
{
	MAINTAINER_INSERT, /* merges a full tier */
	MAINTAINER_VACUUM, /* rewrites segments with many dead rows */
	MAINTAINER_COMPACT /* leaves as few segments as possible, and no dead rows */
} Maintainer;

/*
 * The next merge among a list of segments' Runs, in the list's order; NIL if there is none.
 * Several segments are merged only if their weights add up to at most max_weight, and one is
 * rewritten by itself only up to max_alone.
 */
extern List *merge_policy_choose(List *segments, Maintainer maintainer, bool is_eager,
                                 uint64 max_weight, uint64 max_alone);

#endif
