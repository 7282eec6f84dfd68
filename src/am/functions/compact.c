/*
 * compact.c
 *	  sieve_compact().
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/functions/index_function.h"
#include "am/write/flush.h"
#include "am/write/merge.h"
#include "compat.h"
#include "store/directory_edit.h"
#include "store/shrink.h"

SQL_FUNCTION(sieve_compact);

static void
compact(Relation index)
{
	flush_pending_rows(index, MAINTAINER_COMPACT);
	merge_segments(index, MAINTAINER_COMPACT);
	if (shrink_is_allowed(index))
		shrink_move_pages(index, true);
	directory_commit(directory_edit(index));
}

static void
truncate_file(Relation index)
{
	if (shrink_is_allowed(index) && !shrink_truncate(index))
		ereport(NOTICE,
		        errmsg("index \"%s\" is in use, so its free pages stay in its file",
		               RelationGetRelationName(index)),
		        errhint("Call sieve_compact() again when no long transaction has the index open."));
}

static Datum
compact_all(FunctionCallInfo fcinfo UNUSED, IndexArgument *argument)
{
	ListCell *cell;

	foreach (cell, argument->leaves.items)
		compact(((Leaf *) lfirst(cell))->index);

	/* Last, since a standby keeps each lock until the transaction ends. */
	foreach (cell, argument->leaves.items)
		truncate_file(((Leaf *) lfirst(cell))->index);
	PG_RETURN_VOID();
}

Datum
sieve_compact(PG_FUNCTION_ARGS)
{
	PreventCommandDuringRecovery("sieve_compact()");
	return index_function_call(fcinfo,
	                           (IndexFunction){&any_sieve_index, ACCESS_CHANGE, 1, compact_all});
}
