/*
 * optional_work.c
 *	  Catches an error, and releases what the work held.
 *
 * A subtransaction would be the usual way, but before PostgreSQL 17 none can start in a parallel
 * VACUUM. With no transactional change to undo, a resource owner of its own is enough, and the
 * cleanup is that of the server's auxiliary processes.
 */
#include "postgres.h"

#include "access/xloginsert.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/condition_variable.h"
#include "storage/proc.h"
#include "utils/memutils.h"
#include "utils/resowner.h"
#include "utils/wait_event.h"

#include "am/write/optional_work.h"
#include "compat.h"

static bool
is_lack_of_resources(const ErrorData *error)
{
	int category = ERRCODE_TO_CATEGORY(error->sqlerrcode);

	/* Not every version gives a quota or a limit on the size of files a code. */
	return category == ERRCODE_INSUFFICIENT_RESOURCES ||
	       category == ERRCODE_PROGRAM_LIMIT_EXCEEDED ||
	       (error->sqlerrcode == ERRCODE_INTERNAL_ERROR &&
	        (error->saved_errno == EFBIG || error->saved_errno == EDQUOT));
}

static void
clean_up_after_error(void)
{
	LWLockReleaseAll();
	ConditionVariableCancelSleep();
	pgstat_report_wait_end();
	abort_buffer_io();
	UnlockBuffers();
	XLogResetInsertion();
	LockErrorCleanup();
}

static void
release_resources(ResourceOwner owner, bool succeeded)
{
	HOLD_INTERRUPTS();
	if (!succeeded)
		clean_up_after_error();
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_BEFORE_LOCKS, succeeded, false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_LOCKS, succeeded, false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_AFTER_LOCKS, succeeded, false);
	CurrentResourceOwner = ResourceOwnerGetParent(owner);
	ResourceOwnerDelete(owner);
	RESUME_INTERRUPTS();
}

const ErrorData *
optional_work_run(void (*work)(void *state), void *state)
{
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext memory =
		AllocSetContextCreate(caller, "sieve optional work", ALLOCSET_DEFAULT_SIZES);
	ResourceOwner owner = ResourceOwnerCreate(CurrentResourceOwner, "sieve optional work");
	ErrorData *volatile error = NULL;

	CurrentResourceOwner = owner;
	MemoryContextSwitchTo(memory);
	PG_TRY();
	{
		work(state);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		CurrentResourceOwner = ResourceOwnerGetParent(owner);
		error = CopyErrorData();
		if (!is_lack_of_resources(error))
			PG_RE_THROW();
		FlushErrorState();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	release_resources(owner, error == NULL);
	MemoryContextDelete(memory);
	return error;
}
