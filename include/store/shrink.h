/*
 * shrink.h
 *	  Gives an index's free pages back to the file system.
 */
#ifndef SIEVE_STORE_SHRINK_H
#define SIEVE_STORE_SHRINK_H

#include "store/directory.h"

/* Fewer are not worth any waiting. */
#define SHRINK_WORTHWHILE_PAGES 128

/* By the table's vacuum_truncate, which people turn off for the sake of a standby's queries. */
extern bool shrink_is_allowed(Relation index);

/* The pages of the file that no run has, apart from retired ones. */
extern BlockNumber shrink_free_pages(Relation index);

/* Moves the segments' last pages into the gaps before them. Scans and writers go on meanwhile. */
extern void shrink_move_pages(Relation index, bool waits_for_claims);

/*
 * Cuts off the free pages at the end. That needs the index to itself for a moment, which it tries
 * for a while without making anyone queue. False if that fails, and the pages were worthwhile.
 */
extern bool shrink_truncate(Relation index);

#endif
