/*
 * vacuum.c
 *	  Marks dead rows, and afterwards does the merges that are too large for an insert.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "am/callbacks.h"
#include "am/upkeep.h"
#include "store/dead.h"
#include "store/locks.h"

typedef struct Sweep
{
	Relation index;
	IndexBulkDeleteCallback is_dead;
	void *state;
	VECTOR(RunId) swept;
	uint64 marked;
} Sweep;

/* False if a merge has replaced the segment. */
static bool
sweep_segment(Sweep *sweep, RunId id)
{
	View *view;
	const Run *run;

	for (size_t i = 0; i < sweep->swept.count; i++)
		if (sweep->swept.items[i] == id)
			return true;
	store_lock(sweep->index, LOCK_CLAIM, id, true);
	view = format_open_view(sweep->index);
	run = directory_find(view->directory, id, RUN_SEGMENT);
	if (run != NULL)
	{
		Segment *segment = segment_open(view, run);

		sweep->marked += dead_mark_rows(segment, sweep->is_dead, sweep->state);
		segment_release(segment);
		*vector_add(&sweep->swept) = id;
	}
	view_close(view);
	store_unlock(sweep->index, LOCK_CLAIM, id);
	return run != NULL;
}

/*
 * The segments listed at any one moment hold every dead row, and a merge leaves out the rows
 * that have been marked. So the work is done once all the segments of one listing have been
 * swept. The newest go first, since they are the first to be merged.
 */
static bool
sweep_listed_segments(Sweep *sweep)
{
	Directory *directory = directory_read(sweep->index);
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve sweep", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	bool complete = true;

	for (size_t i = directory->runs.count; i-- > 0;)
		if (directory->runs.items[i].entry.state == RUN_SEGMENT)
		{
			complete &= sweep_segment(sweep, directory->runs.items[i].entry.id);
			MemoryContextReset(memory);
		}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
	return complete;
}

IndexBulkDeleteResult *
am_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats, IndexBulkDeleteCallback is_dead,
               void *state)
{
	Sweep sweep = {.index = info->index, .is_dead = is_dead, .state = state};
	Directory *directory;

	if (stats == NULL)
		stats = palloc0(sizeof(IndexBulkDeleteResult));
	vector_init(&sweep.swept);
	upkeep_flush(info->index, EFFORT_VACUUM);
	while (!sweep_listed_segments(&sweep))
		continue;

	/* Only after this may the TIDs be freed; see visibility.h. */
	directory = directory_edit(info->index);
	directory->meta.sweeps++;
	directory_commit(directory);
	stats->tuples_removed += (double) sweep.marked;
	return stats;
}

IndexBulkDeleteResult *
am_vacuum_cleanup(IndexVacuumInfo *info, IndexBulkDeleteResult *stats)
{
	Directory *directory;
	BlockNumber used = 1;

	if (info->analyze_only)
		return stats;
	if (stats == NULL)
		stats = palloc0(sizeof(IndexBulkDeleteResult));
	upkeep_flush(info->index, EFFORT_VACUUM);
	upkeep_merge(info->index, EFFORT_VACUUM);

	/* An edit with no change of its own still frees what it can. */
	directory = directory_edit(info->index);
	directory_commit(directory);
	stats->num_index_tuples = 0;
	stats->pages_deleted = 0;
	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		if (run->entry.state == RUN_SEGMENT)
			stats->num_index_tuples += run->entry.rows - run->entry.dead_rows;
		if (run->entry.state == RUN_RETIRED)
			stats->pages_deleted += run_pages(run);
		used += run_pages(run);
	}
	stats->num_pages = RelationGetNumberOfBlocks(info->index);
	stats->pages_free =
		stats->num_pages - Min(stats->num_pages, used + directory->meta.overflow_pages);
	stats->pages_deleted += stats->pages_free;
	return stats;
}
