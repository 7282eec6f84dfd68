/*
 * upkeep.c
 *	  Claims runs and replaces them with new segments.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/assembly.h"
#include "am/callbacks.h"
#include "am/upkeep.h"
#include "store/locks.h"
#include "store/pending.h"

static int
compare_ids(const ListCell *a, const ListCell *b)
{
	RunId first = ((const Run *) lfirst(a))->entry.id;
	RunId second = ((const Run *) lfirst(b))->entry.id;

	return first < second ? -1 : first > second;
}

/* Returns the runs whose claims it got. */
static List *
claim_runs(Relation index, List *runs, bool wait)
{
	List *by_id = list_copy(runs);
	List *claimed = list_copy(runs);
	ListCell *cell;

	list_sort(by_id, compare_ids);
	foreach (cell, by_id)
		if (!store_lock(index, LOCK_CLAIM, ((const Run *) lfirst(cell))->entry.id, wait))
			claimed = list_delete_ptr(claimed, lfirst(cell));
	return claimed;
}

static void
release_claims(Relation index, List *runs)
{
	ListCell *cell;

	foreach (cell, runs)
		store_unlock(index, LOCK_CLAIM, ((const Run *) lfirst(cell))->entry.id);
}

static void
assemble_run(Assembly *assembly, View *view, const Run *run)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve source", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	if (run->entry.state == RUN_SEGMENT)
	{
		Segment *segment = segment_open(view, run);

		assembly_absorb(assembly, segment);
		segment_release(segment);
	}
	else
	{
		LogReader reader;
		PendingRow row;

		log_reader_init(&reader, view, run);
		while (log_reader_next(&reader, &row))
			assembly_add(assembly, &row.tid, row.value);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}

/*
 * Until they were claimed, the runs could be replaced or lose rows, so they are looked up anew.
 * Returns how many were still there.
 */
static int
replace_runs(Relation index, List *claimed)
{
	View *view = format_open_view(index);
	List *current = NIL;
	ListCell *cell;

	foreach (cell, claimed)
	{
		const RunEntry *entry = &((const Run *) lfirst(cell))->entry;
		Run *run = directory_find(view->directory, entry->id, entry->state);

		if (run != NULL)
			current = lappend(current, run);
	}
	if (current != NIL)
	{
		Assembly *assembly = assembly_begin(index, current);

		foreach (cell, current)
			assemble_run(assembly, view, lfirst(cell));
		assembly_finish(assembly);
	}
	view_close(view);
	return list_length(current);
}

/*
 * A flush that failed has left its log sealed, so there can be several. An insert takes on those
 * of ordinary size, but not one with a huge value, which may be why its own flush timed out.
 */
void
upkeep_flush(Relation index, Effort effort)
{
	uint32 limit = options_pending_pages(index);
	RunId own = pending_seal(index, effort == EFFORT_INSERT ? limit : 0);
	Directory *directory = directory_read(index);
	List *sealed = NIL;

	for (size_t i = 0; i < directory->runs.count; i++)
	{
		Run *run = &directory->runs.items[i];

		if (run->entry.state == RUN_LOG && run->entry.id != directory->meta.open_log &&
		    (effort != EFFORT_INSERT || run->entry.id == own || run_pages(run) <= 2 * limit))
			sealed = lappend(sealed, run);
	}
	sealed = claim_runs(index, sealed, effort != EFFORT_INSERT);
	replace_runs(index, sealed);
	release_claims(index, sealed);
}

static uint64
merge_capacity(Relation index, Effort effort)
{
	const BuildMethods *build = format_of(index)->build;
	uint64 capacity = build->capacity(assembly_memory());

	return effort == EFFORT_INSERT ? Min(capacity, build->insert_capacity) : capacity;
}

static List *
mergeable_segments(Relation index, Effort effort)
{
	Directory *directory = directory_read(index);
	List *segments = NIL;

	for (size_t i = 0; i < directory->runs.count; i++)
	{
		Run *run = &directory->runs.items[i];

		if (run->entry.state == RUN_SEGMENT &&
		    (effort == EFFORT_COMPACT || !store_lock_is_held(index, LOCK_CLAIM, run->entry.id)))
			segments = lappend(segments, run);
	}
	return segments;
}

/* The most merges that the present segments can need: each is rewritten, and then merged away. */
static size_t
merges_needed(Relation index)
{
	return 2 * directory_read(index)->runs.count;
}

/*
 * Inserts can make segments as fast as they are merged, so the number of merges is bounded. A
 * compaction also stops once it has left one segment, or it would copy everything again for the
 * sake of each new row.
 */
void
upkeep_merge(Relation index, Effort effort)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve merge", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	bool done = false;

	for (size_t left = merges_needed(index); left > 0 && !done; left--)
	{
		List *segments = mergeable_segments(index, effort);
		List *chosen = policy_choose(segments, effort, merge_capacity(index, effort));
		List *claimed = claim_runs(index, chosen, effort == EFFORT_COMPACT);

		done = chosen == NIL;
		if (!done && list_length(claimed) == list_length(chosen))
			done = replace_runs(index, claimed) == list_length(segments);
		release_claims(index, claimed);
		MemoryContextReset(memory);
		CHECK_FOR_INTERRUPTS();
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}
