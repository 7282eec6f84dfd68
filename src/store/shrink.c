/*
 * shrink.c
 *	  Moves pages within a segment, and truncates the file.
 *
 * A segment keeps its id, so a copy of a page has the same stamp. The copies are reserved as a run
 * of their own, and one change of the directory then swaps them for the originals and retires
 * those. The segment's claim keeps VACUUM from marking rows dead on a page that has been copied.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xlog.h"
#include "catalog/storage.h"
#include "commands/vacuum.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/latch.h"
#include "storage/lmgr.h"

#include "compat.h"
#include "store/directory_edit.h"
#include "store/free_space.h"
#include "store/locks.h"
#include "store/shrink.h"
#include "store/view.h"

#define LOCK_WAIT_MILLISECONDS 2000
#define LOCK_RETRY_MILLISECONDS 2

typedef VECTOR(Extent) ExtentVector;

bool
shrink_is_allowed(Relation index)
{
	Relation table = table_open(index->rd_index->indrelid, NoLock);
	bool is_allowed = vacuum_truncates((StdRdOptions *) table->rd_options);

	table_close(table, NoLock);
	return is_allowed;
}

static BlockNumber
pages_in_use(const Directory *directory)
{
	BlockNumber pages = META_BLOCK + 1 + directory->meta.overflow_pages;

	for (size_t i = 0; i < directory->runs.count; i++)
		if (directory->runs.items[i].entry.state != RUN_RETIRED)
			pages += run_pages(&directory->runs.items[i]);
	return pages;
}

BlockNumber
shrink_free_pages(Relation index)
{
	BlockNumber used = pages_in_use(directory_read(index));
	BlockNumber pages = RelationGetNumberOfBlocks(index);

	return pages - Min(pages, used);
}

static uint32
pages_from(const Run *run, BlockNumber limit)
{
	uint32 pages = 0;

	for (uint32 i = 0; i < run->entry.extent_count; i++)
	{
		BlockNumber end = run->extents[i].start + run_extent_pages(run, i);

		pages += end > limit ? end - Max(run->extents[i].start, limit) : 0;
	}
	return pages;
}

static void
append_block(ExtentVector *extents, BlockNumber block)
{
	Run run = {.entry.extent_count = (uint32) extents->count, .extents = extents->items};
	uint32 pages = run_pages(&run);

	if (pages == 0 || run_block(&run, pages - 1) + 1 != block)
		vector_add(extents)->start = block;
	vector_last(extents)->pages_through = pages + 1;
}

/* Its entry has no id if there is nothing to move, or nowhere to. */
static Run
reserve_pages(Relation index, RunId id, BlockNumber limit, Run *segment)
{
	Directory *directory = directory_edit(index);
	const Run *listed = directory_find(directory, id, RUN_SEGMENT);
	uint32 pages = listed != NULL ? pages_from(listed, limit) : 0;
	Run reserved = {0};

	if (pages > 0)
	{
		Run *run;

		*segment = *listed;
		run = directory_claim_new_run(directory);
		space_grow_below(directory, run, pages, limit);
		reserved = *run;
	}
	directory_commit(directory);
	return reserved;
}

static void
set_extents(Run *run, const ExtentVector *extents)
{
	run->extents = extents->items;
	run->entry.extent_count = (uint32) extents->count;
}

static void
swap_pages(Relation index, RunId segment_id, const ExtentVector *kept, RunId reserved_id,
           const ExtentVector *left)
{
	Directory *directory = directory_edit(index);
	Run *segment = directory_find(directory, segment_id, RUN_SEGMENT);
	Run *reserved = directory_find(directory, reserved_id, RUN_BUILDING);

	if (segment == NULL || reserved == NULL)
		report_corruption(index, META_BLOCK, "a claimed run is not listed");
	set_extents(segment, kept);
	set_extents(reserved, left);
	reserved->entry.first_epoch = segment->entry.first_epoch;
	space_retire(directory, &reserved, 1);
	directory_commit(directory);
}

static void
move_segment(Relation index, RunId id, BlockNumber limit)
{
	Run segment;
	Run reserved = reserve_pages(index, id, limit, &segment);
	View view = {.index = index};
	char *content = palloc(PAGE_CAPACITY);
	ExtentVector kept;
	ExtentVector left;
	uint32 moved = 0;

	if (reserved.entry.id == 0)
		return;
	vector_init(&kept);
	vector_init(&left);
	for (uint32 ordinal = 0; ordinal < run_pages(&segment); ordinal++)
	{
		BlockNumber block = run_block(&segment, ordinal);

		if (block >= limit && moved < run_pages(&reserved))
		{
			append_block(&left, block);
			block = run_block(&reserved, moved++);
			page_write(index, block, id, ordinal, content,
			           view_copy_page(&view, &segment, ordinal, content));
		}
		append_block(&kept, block);
	}
	if (moved > 0)
		swap_pages(index, id, &kept, reserved.entry.id, &left);
	store_unlock(index, LOCK_CLAIM, reserved.entry.id);
	pfree(content);
}

void
shrink_move_pages(Relation index, bool waits_for_claims)
{
	const Directory *directory = directory_read(index);
	BlockNumber limit = pages_in_use(directory);

	for (const Run *run = directory->runs.items;
	     run < directory->runs.items + directory->runs.count; run++)
		if (run->entry.state == RUN_SEGMENT && pages_from(run, limit) > 0 &&
		    store_lock(index, LOCK_CLAIM, run->entry.id, waits_for_claims))
		{
			move_segment(index, run->entry.id, limit);
			store_unlock(index, LOCK_CLAIM, run->entry.id);
		}
}

/* The edit frees what it can, and puts the directory's own pages as low as it can. */
static BlockNumber
end_of_used_pages(Relation index, bool counts_retired)
{
	Directory *directory = directory_edit(index);
	BlockNumber end = META_BLOCK + 1;

	directory_commit(directory);
	end = Max(end, directory->meta.overflow_start + directory->meta.overflow_pages);
	for (const Run *run = directory->runs.items;
	     run < directory->runs.items + directory->runs.count; run++)
		for (uint32 i = 0;
		     i < run->entry.extent_count && (counts_retired || run->entry.state != RUN_RETIRED);
		     i++)
			end = Max(end, run->extents[i].start + run_extent_pages(run, i));
	return end;
}

static bool
lock_exclusively(Relation index, int milliseconds)
{
	for (; !ConditionalLockRelation(index, AccessExclusiveLock);
	     milliseconds -= LOCK_RETRY_MILLISECONDS)
	{
		if (milliseconds <= 0)
			return false;
		(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH,
		                 LOCK_RETRY_MILLISECONDS, WAIT_EVENT_VACUUM_TRUNCATE);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	return true;
}

/*
 * As for a table, the lock makes other sessions forget the file's size, and clears a standby of
 * readers. This session's own scans keep their pages by their epochs.
 */
bool
shrink_truncate(Relation index)
{
	BlockNumber end = end_of_used_pages(index, false);
	BlockNumber pages = RelationGetNumberOfBlocks(index);
	bool is_worthwhile = pages > end && pages - end >= SHRINK_WORTHWHILE_PAGES;

	if (pages <= end || !lock_exclusively(index, is_worthwhile ? LOCK_WAIT_MILLISECONDS : 0))
		return !is_worthwhile;
	end = end_of_used_pages(index, true);
	if (end < RelationGetNumberOfBlocks(index))
	{
		/* After a crash, no older directory may come back to name the pages. */
		if (RelationNeedsWAL(index))
			XLogFlush(XactLastRecEnd);
		RelationTruncate(index, end);
	}
	UnlockRelation(index, AccessExclusiveLock);
	return true;
}
