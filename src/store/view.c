/*
 * view.c
 *	  Opens views and reads their pages.
 */
#include "postgres.h"

#include "access/xlog.h"
#include "miscadmin.h"
#include "port/atomics.h"
#include "utils/snapmgr.h"

#include "compat.h"

#include "store/locks.h"
#include "store/view.h"

static bool overtaken;

View *
view_open(Relation index, Snapshot snapshot)
{
	View *view = palloc0(sizeof(View));

	view->index = index;
	view->snapshot = snapshot;
	view->on_standby = RecoveryInProgress();
	view->meta = directory_lock_meta(index);
	TestForOldSnapshot(snapshot, index, BufferGetPage(view->meta));
	view->directory = directory_copy(index, view->meta);

	/* The epoch cannot end while the metapage is locked, and only past epochs are probed. */
	if (!view->on_standby && !store_lock(index, LOCK_EPOCH, view->directory->meta.epoch, false))
		report_corruption(index, META_BLOCK, "the current epoch is listed as past");
	LockBuffer(view->meta, BUFFER_LOCK_UNLOCK);
	return view;
}

void
view_close(View *view)
{
	if (!view->on_standby)
		store_unlock(view->index, LOCK_EPOCH, view->directory->meta.epoch);
	ReleaseBuffer(view->meta);
}

bool
view_take_overtaken(void)
{
	bool was_overtaken = overtaken;

	overtaken = false;
	return was_overtaken;
}

/* This needs no lock: a read that meets a write comes before any TID is freed. */
bool
view_has_been_swept(const View *view)
{
	const volatile Meta *meta = (const Meta *) page_content(BufferGetPage(view->meta));

	pg_read_barrier();
	return meta->sweeps != view->directory->meta.sweeps;
}

/* A row can be pruned early with no change to the index, and a fetch by TID does not notice. */
static void
check_not_pruned_early(const View *view UNUSED, Relation table, BlockNumber block)
{
	Buffer buffer = ReadBuffer(table, block);

	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	TestForOldSnapshot(view->snapshot, table, BufferGetPage(buffer));
	UnlockReleaseBuffer(buffer);
}

/* A table is truncated only after its indexes are swept, and never while a scan has it locked. */
void
view_check_tid(View *view, Relation table, ItemPointerData tid)
{
	BlockNumber block = ItemPointerGetBlockNumber(&tid);

	if (block >= view->table_blocks)
		view->table_blocks = RelationGetNumberOfBlocks(table);
	if (block >= view->table_blocks)
		ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
		        errmsg("index \"%s\" names block %u, which lies past the end of its table",
		               RelationGetRelationName(view->index), block),
		        errhint("Please REINDEX it."));
	if (unlikely(snapshots_can_expire()))
		check_not_pruned_early(view, table, block);
}

/* A segment's pages can also have been moved, and even moved back. */
static bool
may_have_lost_pages(const View *view, const Run *run)
{
	const Directory *directory = directory_read(view->index);

	return directory_find(directory, run->entry.id, run->entry.state) == NULL ||
	       directory->meta.epoch != view->directory->meta.epoch;
}

static void
report_wrong_stamp(View *view, const Run *run, BlockNumber block)
{
	if (view->on_standby && may_have_lost_pages(view, run))
	{
		overtaken = true;
		ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
		        errmsg("canceling statement due to conflict with recovery"),
		        errdetail("Pages of index \"%s\" were reused while the statement was reading them.",
		                  RelationGetRelationName(view->index)),
		        errhint("Run the statement again."));
	}
	report_corruption(view->index, block, "the page is not the one that the directory lists");
}

size_t
view_copy_page(View *view, const Run *run, uint32 ordinal, char *content)
{
	BlockNumber block = run_block(run, ordinal);
	size_t used = 0;
	Buffer buffer;
	bool stamped;

	page_delay_point();
	buffer = page_pin(view->index, block);
	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	TestForOldSnapshot(view->snapshot, view->index, BufferGetPage(buffer));
	stamped = page_is(BufferGetPage(buffer), run->entry.id, ordinal);
	if (stamped)
	{
		used = page_used(BufferGetPage(buffer));
		memcpy(content, page_content(BufferGetPage(buffer)), used);
	}
	UnlockReleaseBuffer(buffer);
	if (!stamped)
		report_wrong_stamp(view, run, block);
	return used;
}

Buffer
view_pin_page(View *view, const Run *run, uint32 ordinal)
{
	BlockNumber block = run_block(run, ordinal);
	Buffer buffer;

	page_delay_point();
	buffer = page_pin(view->index, block);
	if (!page_is(BufferGetPage(buffer), run->entry.id, ordinal))
		report_wrong_stamp(view, run, block);
	return buffer;
}
