/*
 * free_space.h
 *	  Gives pages to runs and takes them back, within an edit of the directory.
 */
#ifndef SIEVE_STORE_FREE_SPACE_H
#define SIEVE_STORE_FREE_SPACE_H

#include "store/directory.h"

/* Adds that many pages to the end of a run. */
extern void space_grow(Directory *directory, Run *run, uint32 pages);

/* The same, but with only as many as are free below a block. */
extern void space_grow_below(Directory *directory, Run *run, uint32 pages, BlockNumber limit);

/* Keeps only a run's first pages. */
extern void space_trim(Run *run, uint32 pages);

extern BlockNumber space_find_consecutive(const Directory *directory, uint32 pages);

/* Takes logs and segments out of use. Their pages are kept while a scan may need them. */
extern void space_retire(Directory *directory, Run *const *runs, int count);

/* Forgets abandoned reservations, and the retired runs that no scan can see. */
extern void space_reclaim(Directory *directory);

/* Raises an error if two runs share a block. */
extern void space_check(const Directory *directory);

#endif
