/*
 * compact.c
 *	  sieve_compact().
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/functions/index_argument.h"
#include "am/write/flush.h"
#include "am/write/merge.h"
#include "compat.h"
#include "store/directory_edit.h"

SQL_FUNCTION(sieve_compact);

Datum
sieve_compact(PG_FUNCTION_ARGS)
{
	IndexArgument *argument;
	ListCell *cell;

	PreventCommandDuringRecovery("sieve_compact()");
	argument = index_argument_open(PG_GETARG_OID(0), ACCESS_CHANGE, &any_sieve_index);
	foreach (cell, argument->leaves)
	{
		Relation index = ((Leaf *) lfirst(cell))->index;

		flush_pending_rows(index, EFFORT_COMPACT);
		merge_segments(index, EFFORT_COMPACT);
		directory_commit(directory_edit(index));
	}
	index_argument_close(argument);
	PG_RETURN_VOID();
}
