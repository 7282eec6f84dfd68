/*
 * vacuum_commit.c
 *	  A list of work for the transaction, and the callback that does it.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "am/write/vacuum_commit.h"
#include "compat.h"

typedef struct LeftWork
{
	Oid index;
	IndexWork work;
} LeftWork;

static List *left_work;

static void
do_left_work(XactEvent event, void *unused UNUSED)
{
	List *list = left_work;
	ListCell *cell;

	left_work = NIL;
	if (event != XACT_EVENT_PRE_COMMIT)
		return;
	foreach (cell, list)
	{
		const LeftWork *left = lfirst(cell);
		Relation index = index_open(left->index, RowExclusiveLock);

		left->work(index);
		index_close(index, RowExclusiveLock);
	}
}

void
vacuum_at_commit(Relation index, IndexWork work)
{
	static bool watches_commits;
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	LeftWork *left = palloc(sizeof(LeftWork));

	if (!watches_commits)
		RegisterXactCallback(do_left_work, NULL);
	watches_commits = true;
	*left = (LeftWork){RelationGetRelid(index), work};
	left_work = lappend(left_work, left);
	MemoryContextSwitchTo(caller);
}
