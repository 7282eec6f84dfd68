/*
 * locks.h
 *	  The heavyweight locks that coordinate the users of one index, and their order.
 *
 * 1. A run's claim is held by whoever builds it, replaces it or marks its rows dead. So VACUUM
 *    cannot mark a row in a segment that a merge has already copied. Those who wait for several
 *    claims take them in order of id; inserts never wait for one.
 * 2. The directory lock is held briefly, to change the directory.
 * 3. Then come buffer locks: the metapage before any other page.
 *
 * A scan also holds a shared lock on the epoch in which it began. Nobody waits for that; it is
 * only probed, to learn when retired pages can be used again.
 *
 * All of them show in pg_locks as tuple locks on the index, and an abort releases them.
 *
 * The processes of a parallel build are one lock group, so such locks do not keep them apart.
 * There a lightweight lock stands in for the directory lock, and every claim
 * counts as held. Nobody else writes to an index that is being built, and if one process
 * fails, so does the build.
 */
#ifndef SIEVE_STORE_LOCKS_H
#define SIEVE_STORE_LOCKS_H

#include "storage/lwlock.h"
#include "utils/rel.h"

typedef enum LockClass
{
	LOCK_DIRECTORY = 1,
	LOCK_CLAIM,
	LOCK_EPOCH
} LockClass;

/* False only if it would have had to wait, and may not. */
extern bool store_lock(Relation index, LockClass class, uint64 number, bool wait);
extern void store_unlock(Relation index, LockClass class, uint64 number);

/* Whether anyone, this backend included, holds the lock. */
extern bool store_lock_is_held(Relation index, LockClass class, uint64 number);

/* The caller must end it again, after an error too. */
extern void store_begin_parallel_build(Relation index, LWLock *directory_lock);
extern void store_end_parallel_build(void);
extern bool store_in_parallel_build(Relation index);

#endif
