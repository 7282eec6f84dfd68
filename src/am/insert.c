/*
 * insert.c
 *	  Adds a row to the pending log. Whoever fills the log flushes it, which keeps it bounded.
 */
#include "postgres.h"

#include "storage/predicate.h"
#include "utils/memutils.h"

#include "am/callbacks.h"
#include "am/upkeep.h"
#include "compat.h"
#include "store/pending.h"

bool
am_insert(Relation index, Datum *values, bool *nulls, ItemPointer tid, Relation table UNUSED,
          IndexUniqueCheck unique UNUSED, bool unchanged UNUSED, IndexInfo *info)
{
	MemoryContext caller;
	PendingRow row = {.tid = *tid};
	uint32 log_pages;

	if (nulls[0] && format_of(index)->order == NULL)
		return false;
	if (info->ii_AmCache == NULL)
		info->ii_AmCache =
			AllocSetContextCreate(info->ii_Context, "sieve insert", ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(info->ii_AmCache);
	if (!nulls[0])
	{
		row.value = PG_DETOAST_DATUM(values[0]);
		format_of(index)->build->admit(index, row.value);
	}
	log_pages = pending_append(index, row);

	/*
	 * The server checked before the append, and a reader that came in between has missed the row.
	 */
	CheckForSerializableConflictIn(index, NULL, InvalidBlockNumber);
	if (log_pages >= options_pending_pages(index))
	{
		MemoryContextReset(info->ii_AmCache);
		upkeep_flush(index, EFFORT_INSERT);
		upkeep_merge(index, EFFORT_INSERT);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(info->ii_AmCache);
	return false;
}
