/*
 * directory.h
 *	  The list of an index's runs: reading it, and changing a copy of it.
 */
#ifndef SIEVE_STORE_DIRECTORY_H
#define SIEVE_STORE_DIRECTORY_H

#include "store/page.h"
#include "vector.h"

typedef struct Run
{
	RunEntry entry;
	const Extent *extents;
} Run;

/* A private copy. Segments stand in the order in which their rows were added. */
typedef struct Directory
{
	Relation index;
	Meta meta;
	VECTOR(Run) runs;
} Directory;

/* Returns the metapage, checked and share-locked. */
extern Buffer directory_lock_meta(Relation index);
extern Directory *directory_copy(Relation index, Buffer meta);
extern Directory *directory_read(Relation index);

/* NULL if there is no such run in that state. */
extern Run *directory_find(const Directory *directory, RunId id, RunState state);

/* Both invalidate pointers to runs. */
extern Run *directory_add(Directory *directory, RunState state);
extern void directory_remove(Directory *directory, Run *run);

extern void report_unknown_version(Relation index, const char *what, int found, int expected)
	__attribute__((noreturn));

static inline bool
run_was_attempted(const Run *run, uint64 by)
{
	return (run->entry.last_epoch & by) != 0;
}

static inline uint32
run_pages(const Run *run)
{
	return run->entry.extent_count > 0 ? run->extents[run->entry.extent_count - 1].pages_through
	                                   : 0;
}

static inline uint32
run_extent_pages(const Run *run, uint32 extent)
{
	return run->extents[extent].pages_through -
	       (extent > 0 ? run->extents[extent - 1].pages_through : 0);
}

/* ordinal is below run_pages(). */
extern BlockNumber run_block(const Run *run, uint32 ordinal);

#endif
