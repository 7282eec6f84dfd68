/*
 * free_space.c
 *	  Finds free pages as the gaps between the extents that the directory lists.
 */
#include "postgres.h"

#include "store/free_space.h"
#include "store/locks.h"

/* A run takes no gap that is this many times smaller than its request, to keep extents few. */
#define SMALLEST_SHARE 16

typedef struct BlockRange
{
	BlockNumber start;
	uint32 pages;
} BlockRange;

typedef VECTOR(BlockRange) BlockRanges;

static int
compare_ranges(const void *a, const void *b)
{
	BlockNumber first = ((const BlockRange *) a)->start;
	BlockNumber second = ((const BlockRange *) b)->start;

	return first < second ? -1 : first > second;
}

/* The free ranges in order. The last reaches to the largest size that a relation can have. */
static BlockRanges
find_gaps(const Directory *directory)
{
	BlockNumber end = META_BLOCK + 1;
	BlockRanges ranges;

	vector_init(&ranges);
	*vector_add(&ranges) = (BlockRange){MaxBlockNumber, 0};
	if (directory->meta.overflow_pages > 0)
		*vector_add(&ranges) =
			(BlockRange){directory->meta.overflow_start, directory->meta.overflow_pages};
	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		for (uint32 extent = 0; extent < run->entry.extent_count; extent++)
			*vector_add(&ranges) =
				(BlockRange){run->extents[extent].start, run_extent_pages(run, extent)};
	}
	qsort(ranges.items, ranges.count, sizeof(BlockRange), compare_ranges);
	for (size_t i = 0; i < ranges.count; i++)
	{
		BlockRange used = ranges.items[i];

		if (used.start < end)
			report_corruption(directory->index, used.start, "the block belongs to two runs");
		ranges.items[i] = (BlockRange){end, used.start - end};
		end = used.start + used.pages;
	}
	return ranges;
}

static void
report_full(Relation index)
{
	ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
	        errmsg("cannot extend index \"%s\" beyond %u blocks", RelationGetRelationName(index),
	               MaxBlockNumber));
}

/* Takes what the gaps below the limit have, but for those of up to so many pages. */
static void
take_gaps(Directory *directory, Run *run, uint32 pages, BlockNumber limit, uint32 too_small)
{
	BlockRanges gaps = find_gaps(directory);
	uint32 count = run->entry.extent_count;
	Extent *extents = palloc((count + gaps.count) * sizeof(Extent));
	uint32 total = run_pages(run);
	uint32 goal = total + pages;
	BlockNumber end = count > 0 ? run_block(run, total - 1) + 1 : InvalidBlockNumber;

	if (count > 0)
		memcpy(extents, run->extents, count * sizeof(Extent));
	for (size_t i = 0; i < gaps.count && total < goal; i++)
	{
		BlockRange gap = gaps.items[i];

		gap.pages = Min(gap.pages, limit - Min(gap.start, limit));
		if (gap.pages <= too_small)
			continue;
		if (gap.start != end)
			extents[count++].start = gap.start;
		total += Min(gap.pages, goal - total);
		extents[count - 1].pages_through = total;
		end = InvalidBlockNumber;
	}
	run->extents = extents;
	run->entry.extent_count = count;
	pfree(gaps.items);
}

void
space_grow(Directory *directory, Run *run, uint32 pages)
{
	uint32 goal = run_pages(run) + pages;

	take_gaps(directory, run, pages, MaxBlockNumber, pages / SMALLEST_SHARE);
	if (run_pages(run) < goal)
		report_full(directory->index);
}

void
space_grow_below(Directory *directory, Run *run, uint32 pages, BlockNumber limit)
{
	take_gaps(directory, run, pages, limit, 0);
}

void
space_trim(Run *run, uint32 pages)
{
	Extent *extents = palloc(run->entry.extent_count * sizeof(Extent));
	uint32 count = 0;

	for (uint32 kept = 0; kept < pages; kept = extents[count++].pages_through)
		extents[count] =
			(Extent){run->extents[count].start, Min(run->extents[count].pages_through, pages)};
	run->extents = extents;
	run->entry.extent_count = count;
}

BlockNumber
space_find_consecutive(const Directory *directory, uint32 pages)
{
	BlockRanges gaps = find_gaps(directory);

	for (size_t i = 0; i < gaps.count; i++)
		if (gaps.items[i].pages >= pages)
			return gaps.items[i].start;
	report_full(directory->index);
	return InvalidBlockNumber;
}

void
space_retire(Directory *directory, Run *const *runs, int count)
{
	for (int i = 0; i < count; i++)
	{
		runs[i]->entry.state = RUN_RETIRED;
		runs[i]->entry.last_epoch = directory->meta.epoch;
	}
	directory_add(directory, RUN_READERS);
	directory->meta.epoch++;
}

static bool
has_readers(const Directory *directory, const RunEntry *retired)
{
	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const RunEntry *entry = &directory->runs.items[i].entry;

		if (entry->state == RUN_READERS && entry->first_epoch >= retired->first_epoch &&
		    entry->first_epoch <= retired->last_epoch)
			return true;
	}
	return false;
}

static bool
is_abandoned(const Directory *directory, const RunEntry *entry)
{
	if (entry->state == RUN_READERS)
		return !store_lock_is_held(directory->index, LOCK_EPOCH, entry->first_epoch);
	return entry->state == RUN_BUILDING &&
	       !store_lock_is_held(directory->index, LOCK_CLAIM, entry->id);
}

void
space_reclaim(Directory *directory)
{
	Run *runs = directory->runs.items;

	for (size_t i = directory->runs.count; i-- > 0;)
		if (is_abandoned(directory, &runs[i].entry))
			directory_remove(directory, &runs[i]);
	for (size_t i = directory->runs.count; i-- > 0;)
		if (runs[i].entry.state == RUN_RETIRED && !has_readers(directory, &runs[i].entry))
			directory_remove(directory, &runs[i]);
}

void
space_check(const Directory *directory)
{
	pfree(find_gaps(directory).items);
}
