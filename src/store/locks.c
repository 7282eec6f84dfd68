/*
 * locks.c
 *	  Maps the store's locks to lock tags.
 */
#include "postgres.h"

#include "storage/lock.h"

#include "compat.h"
#include "store/locks.h"

static Oid parallel_build_index;
static LWLock *parallel_build_lock;

/* The number is cut to 46 bits, far more than can be in use at one time. */
static LOCKTAG
tag_of(Relation index, LockClass class, uint64 number)
{
	LOCKTAG tag;

	SET_LOCKTAG_TUPLE(tag, index->rd_lockInfo.lockRelId.dbId, index->rd_lockInfo.lockRelId.relId,
	                  (uint32) number, (uint16) (number >> 32 << 2 | class));
	return tag;
}

static LOCKMODE
mode_of(LockClass class)
{
	return class == LOCK_EPOCH ? ShareLock : ExclusiveLock;
}

bool
store_lock(Relation index, LockClass class, uint64 number, bool wait)
{
	LOCKTAG tag = tag_of(index, class, number);

	if (class == LOCK_DIRECTORY && store_in_parallel_build(index))
	{
		LWLockAcquire(parallel_build_lock, LW_EXCLUSIVE);
		return true;
	}
	return LockAcquire(&tag, mode_of(class), false, !wait) != LOCKACQUIRE_NOT_AVAIL;
}

void
store_unlock(Relation index, LockClass class, uint64 number)
{
	LOCKTAG tag = tag_of(index, class, number);

	if (class == LOCK_DIRECTORY && store_in_parallel_build(index))
		LWLockRelease(parallel_build_lock);
	else
		LockRelease(&tag, mode_of(class), false);
}

bool
store_lock_is_held(Relation index, LockClass class, uint64 number)
{
	LOCKTAG tag = tag_of(index, class, number);

	if (store_in_parallel_build(index) || lock_is_mine(&tag, mode_of(class)) ||
	    LockAcquire(&tag, ExclusiveLock, false, true) == LOCKACQUIRE_NOT_AVAIL)
		return true;
	LockRelease(&tag, ExclusiveLock, false);
	return false;
}

void
store_begin_parallel_build(Relation index, LWLock *directory_lock)
{
	parallel_build_index = RelationGetRelid(index);
	parallel_build_lock = directory_lock;
}

void
store_end_parallel_build(void)
{
	parallel_build_index = InvalidOid;
}

bool
store_in_parallel_build(Relation index)
{
	return parallel_build_index == RelationGetRelid(index);
}
