/*
 * directory.c
 *	  Reads and checks the directory, and finds, adds and removes runs in the copy.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "store/directory.h"

void
report_unknown_version(Relation index, const char *what, int found, int expected)
{
	ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
	        errmsg("index \"%s\" has %s version %d, and this version of Sieve reads version %d",
	               RelationGetRelationName(index), what, found, expected),
	        errhint("Please REINDEX it."));
}

Buffer
directory_lock_meta(Relation index)
{
	Buffer buffer = page_pin(index, META_BLOCK);
	Page page = BufferGetPage(buffer);
	const Meta *meta = (const Meta *) page_content(page);

	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	if (meta->magic != STORE_MAGIC)
		report_corruption(index, META_BLOCK, "this is not a Sieve metapage");
	if (meta->store_version < STORE_FIRST_VERSION || meta->store_version > STORE_VERSION)
		report_unknown_version(index, "storage", meta->store_version, STORE_VERSION);
	if (!page_is(page, 0, 0) || !AllocSizeIsValid(meta->directory_bytes) ||
	    page_used(page) != sizeof(Meta) + Min(meta->directory_bytes, INLINE_CAPACITY) ||
	    meta->overflow_pages != overflow_pages_for(meta->directory_bytes))
		report_corruption(index, META_BLOCK, "the directory's size is wrong");
	return buffer;
}

static void
read_overflow(const Directory *directory, char *bytes)
{
	const Meta *meta = &directory->meta;

	for (uint32 i = 0; i < meta->overflow_pages; i++)
	{
		size_t offset = INLINE_CAPACITY + i * PAGE_CAPACITY;
		Buffer buffer = page_pin(directory->index, meta->overflow_start + i);

		LockBuffer(buffer, BUFFER_LOCK_SHARE);
		if (!page_is(BufferGetPage(buffer), meta->overflow_id, i))
			report_corruption(directory->index, meta->overflow_start + i,
			                  "the page is not part of the directory");
		memcpy(bytes + offset, page_content(BufferGetPage(buffer)),
		       Min(PAGE_CAPACITY, meta->directory_bytes - offset));
		UnlockReleaseBuffer(buffer);
	}
}

static bool
run_is_sound(const Run *run, const Meta *meta)
{
	const RunEntry *entry = &run->entry;
	uint32 pages = 0;

	for (uint32 i = 0; i < entry->extent_count; pages = run->extents[i++].pages_through)
		if (run->extents[i].pages_through <= pages || run->extents[i].start == META_BLOCK ||
		    (uint64) run->extents[i].start + run_extent_pages(run, i) > MaxBlockNumber)
			return false;
	if (entry->state < RUN_LOG || entry->state > RUN_READERS || entry->id >= meta->next_id)
		return false;
	return entry->state != RUN_SEGMENT ||
	       (entry->dead_rows <= entry->rows && entry->rows > 0 &&
	        entry->bytes >= sizeof(SegmentFooter) && entry->bytes <= pages * PAGE_CAPACITY &&
	        pages == pages_for(entry->bytes) + dead_pages_for(entry->rows));
}

static void
parse_runs(Directory *directory, const char *at, const char *end)
{
	while (at < end)
	{
		Run *run = vector_add(&directory->runs);

		if ((size_t) (end - at) < sizeof(RunEntry))
			report_corruption(directory->index, META_BLOCK, "the directory ends inside an entry");
		memcpy(&run->entry, at, sizeof(RunEntry));
		at += sizeof(RunEntry);
		run->extents = (const Extent *) at;
		if (run->entry.extent_count > (end - at) / sizeof(Extent) ||
		    !run_is_sound(run, &directory->meta))
			report_corruption(directory->index, META_BLOCK, "a directory entry is invalid");
		at += run->entry.extent_count * sizeof(Extent);
	}
}

Directory *
directory_copy(Relation index, Buffer meta)
{
	const char *content = page_content(BufferGetPage(meta));
	Directory *directory = palloc(sizeof(Directory));
	char *bytes;

	directory->index = index;
	memcpy(&directory->meta, content, sizeof(Meta));
	bytes = palloc(directory->meta.directory_bytes);
	memcpy(bytes, content + sizeof(Meta), Min(directory->meta.directory_bytes, INLINE_CAPACITY));
	read_overflow(directory, bytes);
	vector_init(&directory->runs);
	parse_runs(directory, bytes, bytes + directory->meta.directory_bytes);
	return directory;
}

Directory *
directory_read(Relation index)
{
	Buffer meta = directory_lock_meta(index);
	Directory *directory = directory_copy(index, meta);

	UnlockReleaseBuffer(meta);
	return directory;
}

Run *
directory_find(const Directory *directory, RunId id, RunState state)
{
	for (size_t i = 0; i < directory->runs.count; i++)
		if (directory->runs.items[i].entry.id == id &&
		    directory->runs.items[i].entry.state == state)
			return &directory->runs.items[i];
	return NULL;
}

Run *
directory_add(Directory *directory, RunState state)
{
	Run *run = vector_add(&directory->runs);

	*run = (Run){.entry = {.id = directory->meta.next_id++,
	                       .first_epoch = directory->meta.epoch,
	                       .last_epoch = directory->meta.epoch,
	                       .state = state}};
	return run;
}

void
directory_remove(Directory *directory, Run *run)
{
	memmove(run, run + 1, (vector_last(&directory->runs) - run) * sizeof(Run));
	directory->runs.count--;
}

BlockNumber
run_block(const Run *run, uint32 ordinal)
{
	uint32 low = 0;
	uint32 high = run->entry.extent_count - 1;

	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;

		if (ordinal < run->extents[middle].pages_through)
			high = middle;
		else
			low = middle + 1;
	}
	return run->extents[low].start + ordinal - (low > 0 ? run->extents[low - 1].pages_through : 0);
}
