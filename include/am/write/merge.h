/*
 * merge.h
 *	  Merges segments, holding up neither scans nor inserts.
 */
#ifndef SIEVE_AM_WRITE_MERGE_H
#define SIEVE_AM_WRITE_MERGE_H

#include "store/merge_policy.h"

/*
 * Merges until the policy is content. Only MAINTAINER_COMPACT waits for segments that are in use.
 */
extern void merge_segments(Relation index, Maintainer maintainer);

#endif
