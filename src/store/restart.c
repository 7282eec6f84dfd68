/*
 * restart.c
 *	  Lets a reader on a standby start again.
 *
 * No subtransaction is needed, and none could be had in a parallel plan: a reader changes nothing,
 * and the error is raised with no buffer lock held. A resource owner takes care of the rest.
 */
#include "postgres.h"

#include "access/xlog.h"
#include "utils/resowner.h"

#include "store/restart.h"
#include "store/view.h"

/* After a success, the locks pass to the owner's parent. */
static void
end_owner(ResourceOwner owner, bool succeeded)
{
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_BEFORE_LOCKS, succeeded, false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_LOCKS, succeeded, false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_AFTER_LOCKS, succeeded, false);
	ResourceOwnerDelete(owner);
}

static bool
try_to_read(void (*read)(void *), void *state, bool may_restart)
{
	MemoryContext memory = CurrentMemoryContext;
	ResourceOwner caller = CurrentResourceOwner;
	ResourceOwner owner = ResourceOwnerCreate(caller, "sieve reader");
	volatile bool succeeded = true;

	view_take_overtaken();
	CurrentResourceOwner = owner;
	PG_TRY();
	{
		read(state);
	}
	PG_CATCH();
	{
		CurrentResourceOwner = caller;
		if (!view_take_overtaken() || !may_restart)
			PG_RE_THROW();
		MemoryContextSwitchTo(memory);
		FlushErrorState();
		succeeded = false;
	}
	PG_END_TRY();
	CurrentResourceOwner = caller;
	end_owner(owner, succeeded);
	return succeeded;
}

void
restart_if_overtaken(void (*read)(void *state), void *state)
{
	if (!RecoveryInProgress())
		read(state);
	else
		for (int restarts = 0; !try_to_read(read, state, restarts < MAX_RESTARTS); restarts++)
			continue;
}
