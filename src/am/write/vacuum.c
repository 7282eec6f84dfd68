/*
 * vacuum.c
 *	  Marks dead rows, and afterwards does the merges that are too large for an insert.
 *
 * The marking is all that VACUUM depends on, and it needs no memory or space to speak of. Flushes
 * and merges give way if they cannot be done.
 */
#include "postgres.h"

#include "commands/defrem.h"
#include "tcop/pquery.h"
#include "utils/memutils.h"

#include "am/callbacks.h"
#include "am/write/flush.h"
#include "am/write/merge.h"
#include "am/write/optional_work.h"
#include "am/write/rewrite.h"
#include "am/write/vacuum_commit.h"
#include "store/dead_rows.h"
#include "store/directory_edit.h"
#include "store/locks.h"
#include "store/shrink.h"

/* The file is made smaller when one page in this many is free. */
#define FREE_SHARE 5

typedef struct Sweep
{
	Relation index;
	IndexBulkDeleteCallback is_dead;
	void *state;

	/* Logs from here on have only newer rows, but in an outdated index, where logs replace logs. */
	RunId first_later_id;
	VECTOR(RunId) swept;
	uint64 marked;
} Sweep;

static void
mark_dead_rows(Sweep *sweep, View *view, const Run *run)
{
	Segment *segment;

	if (run->entry.state == RUN_LOG)
	{
		sweep->marked += dead_mark_pending_rows(view, run, sweep->is_dead, sweep->state);
		return;
	}
	segment = segment_open(view, run);
	sweep->marked += dead_mark_rows(segment, sweep->is_dead, sweep->state);
	segment_release(segment);
}

/* False if a flush or merge has replaced the run. */
static bool
sweep_run(Sweep *sweep, RunId id, RunState state)
{
	View *view;
	const Run *run;

	for (size_t i = 0; i < sweep->swept.count; i++)
		if (sweep->swept.items[i] == id)
			return true;
	store_lock(sweep->index, LOCK_CLAIM, id, true);
	view = format_open_view(sweep->index, NULL);
	run = directory_find(view->directory, id, state);
	if (run != NULL)
	{
		mark_dead_rows(sweep, view, run);
		*vector_add(&sweep->swept) = id;
	}
	view_close(view);
	store_unlock(sweep->index, LOCK_CLAIM, id);
	return run != NULL;
}

/*
 * The runs listed at any one moment hold every dead row, and their replacements leave out the rows
 * that have been marked. So the work is done once all the runs of one listing have been swept.
 * The newest go first, since they are the first to be merged.
 */
static bool
sweep_listed_runs(Sweep *sweep)
{
	Directory *directory = directory_read(sweep->index);
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve sweep", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	bool complete = true;

	for (size_t i = directory->runs.count; i-- > 0;)
	{
		const RunEntry *entry = &directory->runs.items[i].entry;

		if (entry->state == RUN_SEGMENT ||
		    (entry->state == RUN_LOG && entry->id != directory->meta.open_log &&
		     (entry->id < sweep->first_later_id ||
		      format_is_outdated(sweep->index, &directory->meta))))
			complete &= sweep_run(sweep, entry->id, entry->state);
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
	sweep.marked = flush_pending_rows(info->index, MAINTAINER_VACUUM);
	sweep.first_later_id = directory_read(info->index)->meta.next_id;
	while (!sweep_listed_runs(&sweep))
		continue;

	/* Only after this may the TIDs be freed; see visibility.h. */
	directory = directory_edit(info->index);
	directory->meta.sweeps++;
	directory_commit(directory);
	stats->tuples_removed += (double) sweep.marked;
	return stats;
}

static void
move_pages(void *index)
{
	shrink_move_pages(index, false);
}

/*
 * This waits for the commit: a parallel VACUUM cannot take the lock, and a standby keeps it so
 * long.
 */
static void
truncate_file(Relation index)
{
	shrink_truncate(index);
}

/* An access method is not told of VACUUM's options, so this one is read from the statement. */
static bool
may_truncate(Relation index)
{
	const PlannedStmt *statement = ActivePortal != NULL ? PortalGetPrimaryStmt(ActivePortal) : NULL;
	const Node *command = statement != NULL ? statement->utilityStmt : NULL;
	List *options =
		command != NULL && IsA(command, VacuumStmt) ? ((const VacuumStmt *) command)->options : NIL;
	bool is_allowed = shrink_is_allowed(index);
	ListCell *cell;

	foreach (cell, options)
		if (strcmp(lfirst_node(DefElem, cell)->defname, "truncate") == 0)
			is_allowed = defGetBoolean(lfirst(cell));
	return is_allowed;
}

/* An index that keeps changing needs some room for its merges, and would only take it again. */
static bool
should_shrink(Relation index)
{
	BlockNumber pages = shrink_free_pages(index);
	return may_truncate(index) && pages >= SHRINK_WORTHWHILE_PAGES &&
	       pages > RelationGetNumberOfBlocks(index) / FREE_SHARE;
}

IndexBulkDeleteResult *
am_vacuum_cleanup(IndexVacuumInfo *info, IndexBulkDeleteResult *stats)
{
	Directory *directory;
	BlockNumber used = 1;
	bool has_failed = false;

	if (info->analyze_only)
		return stats;
	if (stats == NULL)
		stats = palloc0(sizeof(IndexBulkDeleteResult));
	stats->tuples_removed += (double) flush_pending_rows(info->index, MAINTAINER_VACUUM);
	merge_segments(info->index, MAINTAINER_VACUUM);

	if (should_shrink(info->index) && optional_work_run(move_pages, info->index) == NULL)
		vacuum_at_commit(info->index, truncate_file);

	/* The edit also frees what it can. */
	directory = directory_edit(info->index);
	directory_commit(directory);
	stats->num_index_tuples = 0;
	stats->pages_deleted = 0;
	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		if (run->entry.state == RUN_SEGMENT)
			stats->num_index_tuples += run->entry.rows - run->entry.dead_rows;
		has_failed |= rewrite_was_attempted(run, MAINTAINER_VACUUM);
		if (run->entry.state == RUN_RETIRED)
			stats->pages_deleted += run_pages(run);
		used += run_pages(run);
	}
	if (has_failed)
		vacuum_at_commit(info->index, rewrite_forget_vacuum_attempts);
	stats->num_pages = RelationGetNumberOfBlocks(info->index);
	stats->pages_free =
		stats->num_pages - Min(stats->num_pages, used + directory->meta.overflow_pages);
	stats->pages_deleted += stats->pages_free;
	return stats;
}
