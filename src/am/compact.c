/*
 * compact.c
 *	  sieve_compact().
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/flush.h"
#include "am/merge.h"
#include "am/target.h"
#include "compat.h"

SQL_FUNCTION(sieve_compact);

Datum
sieve_compact(PG_FUNCTION_ARGS)
{
	Target *target;
	ListCell *cell;

	PreventCommandDuringRecovery("sieve_compact()");
	target = target_open(PG_GETARG_OID(0), PURPOSE_CHANGE, &any_sieve_index);
	foreach (cell, target->leaves)
	{
		Relation index = ((Leaf *) lfirst(cell))->index;

		flush_pending_rows(index, EFFORT_COMPACT);
		merge_segments(index, EFFORT_COMPACT);
		directory_commit(directory_edit(index));
	}
	target_close(target);
	PG_RETURN_VOID();
}
