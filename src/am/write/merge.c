/*
 * merge.c
 *	  Offers the merge policy the segments that are free, within the memory and time at hand.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/timeout.h"
#include "utils/timestamp.h"

#include "am/format.h"
#include "am/write/merge.h"
#include "am/write/rewrite.h"
#include "am/write/segment_builder.h"
#include "store/locks.h"

/* What a merge of a format's insert_capacity is taken to need, with a margin for slow machines. */
#define INSERT_MERGE_MILLISECONDS 1000.0

static void
write_merged(View *view, List *segments, void *state UNUSED)
{
	SegmentBuilder *builder = segment_builder_begin(view->index, segments);
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve source", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	ListCell *cell;

	foreach (cell, segments)
	{
		Segment *segment = segment_open(view, lfirst(cell));

		segment_builder_absorb(builder, segment);
		segment_release(segment);
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(caller);
	segment_builder_finish(builder);
}

/* A statement does not start a merge that it was not asked for, and is unlikely to finish. */
static uint64
capacity_in_time(Relation index, Maintainer maintainer)
{
	long left;

	if (maintainer == MAINTAINER_COMPACT || !get_timeout_active(STATEMENT_TIMEOUT))
		return PG_UINT64_MAX;
	left = TimestampDifferenceMilliseconds(GetCurrentTimestamp(),
	                                       get_timeout_finish_time(STATEMENT_TIMEOUT));
	return (uint64) (left / INSERT_MERGE_MILLISECONDS * format_of(index)->build->insert_capacity);
}

static uint64
merge_capacity(Relation index, Maintainer maintainer)
{
	const BuildMethods *build = format_of(index)->build;
	uint64 capacity = build->capacity(segment_builder_memory());

	return maintainer == MAINTAINER_INSERT ? Min(capacity, build->insert_capacity) : capacity;
}

/* The policy knows only weights, so a segment weighs at least its share of the rows that fit. */
static List *
mergeable_segments(Relation index, Maintainer maintainer)
{
	Directory *directory = directory_read(index);
	double weight_per_row =
		(double) merge_capacity(index, MAINTAINER_COMPACT) / segment_builder_max_rows(index);
	List *segments = NIL;

	for (size_t i = 0; i < directory->runs.count; i++)
	{
		Run *run = &directory->runs.items[i];
		uint64 by_rows = (uint64) (run->entry.rows * weight_per_row);

		if (maintainer != MAINTAINER_INSERT)
			run->entry.weight = Max(run->entry.weight, by_rows);

		if (run->entry.state == RUN_SEGMENT && !rewrite_was_attempted(run, maintainer) &&
		    (maintainer == MAINTAINER_COMPACT ||
		     !store_lock_is_held(index, LOCK_CLAIM, run->entry.id)))
			segments = lappend(segments, run);
	}
	return segments;
}

/* The most merges that the present segments can need: each is rewritten, and then merged away. */
static size_t
merges_needed(Relation index)
{
	const Directory *directory = directory_read(index);

	return format_is_outdated(index, &directory->meta) ? 0 : 2 * directory->runs.count;
}

/*
 * Inserts can make segments as fast as they are merged, so the number of merges is bounded. A
 * compaction also stops once it has left one segment, or it would copy everything again for the
 * sake of each new row.
 */
void
merge_segments(Relation index, Maintainer maintainer)
{
	Rewrite rewrite = {.maintainer = maintainer,
	                   .waits = maintainer == MAINTAINER_COMPACT,
	                   .needs_all = true,
	                   .is_optional = maintainer != MAINTAINER_COMPACT,
	                   .write = write_merged};
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve merge", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	bool done = false;

	for (size_t left = merges_needed(index); left > 0 && !done; left--)
	{
		List *segments = mergeable_segments(index, maintainer);
		uint64 in_time = capacity_in_time(index, maintainer);
		uint64 capacity = merge_capacity(index, maintainer);
		List *chosen =
			merge_policy_choose(segments, maintainer, format_of(index)->build->merges_eagerly,
		                        Min(capacity, in_time), in_time);

		done = chosen == NIL || rewrite_runs(index, chosen, &rewrite) == list_length(segments);
		MemoryContextReset(memory);
		CHECK_FOR_INTERRUPTS();
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}
