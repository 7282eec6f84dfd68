/*
 * insert.c
 *	  Adds a row to the pending log. Whoever fills the log flushes it, which keeps it bounded.
 */
#include "postgres.h"

#include "storage/predicate.h"
#include "utils/memutils.h"

#include "am/callbacks.h"
#include "am/columns.h"
#include "am/write/flush.h"
#include "am/write/merge.h"
#include "compat.h"
#include "store/pending.h"

bool
am_insert(Relation index, Datum *values, bool *nulls, ItemPointer tid, Relation table UNUSED,
          IndexUniqueCheck unique UNUSED, bool unchanged UNUSED, IndexInfo *info)
{
	MemoryContext caller;
	PendingRow row;
	Appended appended;

	if (nulls[0] && !format_keeps_nulls(index))
		return false;
	if (info->ii_AmCache == NULL)
		info->ii_AmCache =
			AllocSetContextCreate(info->ii_Context, "sieve insert", ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(info->ii_AmCache);
	row = columns_form_row(columns_of(index), *tid, values, nulls);
	if (row.value != NULL)
	{
		row.value = pg_detoast_datum(unconstify(struct varlena *, row.value));
		format_of(index)->build->admit(index, row.value);
	}
	appended = pending_append(index, row, options_pending_pages(index));

	/*
	 * The server checked before the append, and a reader that came in between has missed the row.
	 */
	CheckForSerializableConflictIn(index, NULL, InvalidBlockNumber);
	if (appended.own_log != 0 || appended.limit_is_met)
	{
		MemoryContextReset(info->ii_AmCache);
		if (appended.own_log != 0)
			flush_log(index, appended.own_log);
		else
			flush_pending_rows(index, MAINTAINER_INSERT);
		merge_segments(index, MAINTAINER_INSERT);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(info->ii_AmCache);
	return false;
}
