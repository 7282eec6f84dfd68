/*
 * writer.c
 *	  Fills the pages of a reserved run.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/fmgrprotos.h"
#include "utils/memutils.h"

#include "store/directory_edit.h"
#include "store/free_space.h"
#include "store/locks.h"
#include "store/writer.h"
#include "text/fold.h"

/* A reservation doubles, within these steps. What is left over goes back at the end. */
#define MIN_GROWTH 16
#define MAX_GROWTH 2048

/* In a parallel build, what is left over becomes a hole, so a step is this part of the file. */
#define PARALLEL_GROWTH_SHARE 64

struct Writer
{
	View view; /* for reading back; the claim protects the pages, so it has no directory */
	Run run;
	VECTOR(Extent) extents;
	MemoryContext page_memory; /* NULL when writing to the index */
	SegmentFooter footer;
	int stream;
	uint32 pages;
	size_t used;
	char content[PAGE_CAPACITY];
};

int writer_debug_lock;

static Run *
find_own_run(Directory *directory, const Writer *writer)
{
	Run *run = directory_find(directory, writer->run.entry.id, RUN_BUILDING);

	if (run == NULL)
		report_corruption(directory->index, META_BLOCK, "a segment being built is not listed");
	return run;
}

/* Grows or trims the run to that many pages, and the first time lists it. */
static void
resize(Writer *writer, uint32 pages)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "sieve directory", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Directory *directory = directory_edit(writer->view.index);
	Run *run = writer->run.entry.id != 0 ? find_own_run(directory, writer)
	                                     : directory_claim_new_run(directory);

	if (pages > run_pages(run))
		space_grow(directory, run, pages - run_pages(run));
	else
		space_trim(run, pages);
	vector_reserve(&writer->extents, run->entry.extent_count);
	writer->run.entry = run->entry;
	writer->run.extents =
		memcpy(writer->extents.items, run->extents, run->entry.extent_count * sizeof(Extent));
	directory_commit(directory);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

Writer *
writer_create(Relation index)
{
	Writer *writer = palloc0(sizeof(Writer));

	writer->view.index = index;
	vector_init(&writer->extents);
	writer->stream = -1;
	return writer;
}

Writer *
writer_create_in_memory(Relation index)
{
	Writer *writer = writer_create(index);

	writer->page_memory = CurrentMemoryContext;
	return writer;
}

static void
keep_page(Writer *writer)
{
	MemoryContext caller = MemoryContextSwitchTo(writer->page_memory);

	writer->view.pages = lappend(writer->view.pages, memcpy(palloc0(PAGE_CAPACITY + STREAM_PADDING),
	                                                        writer->content, writer->used));
	MemoryContextSwitchTo(caller);
}

static uint32
growth(const Writer *writer)
{
	Relation index = writer->view.index;
	uint32 pages = store_in_parallel_build(index)
	                   ? RelationGetNumberOfBlocks(index) / PARALLEL_GROWTH_SHARE
	                   : writer->pages;

	return Min(Max(pages, MIN_GROWTH), MAX_GROWTH);
}

static void
write_page(Writer *writer)
{
	if (writer->pages == run_pages(&writer->run))
		resize(writer, writer->pages + growth(writer));
	page_write(writer->view.index, run_block(&writer->run, writer->pages), writer->run.entry.id,
	           writer->pages, writer->content, writer->used);
}

static void
end_page(Writer *writer)
{
	page_delay_point();
	if (writer->used == 0)
		return;
	if (writer->page_memory != NULL)
		keep_page(writer);
	else
		write_page(writer);
	writer->pages++;
	writer->used = 0;
}

static uint64
position(const Writer *writer)
{
	return (uint64) writer->pages * PAGE_CAPACITY + writer->used;
}

void
writer_append(Writer *writer, const void *bytes, size_t length)
{
	if (writer->stream >= 0)
		writer->footer.streams[writer->stream].length += length;
	while (length > 0)
	{
		size_t part = Min(length, PAGE_CAPACITY - writer->used);

		memcpy(writer->content + writer->used, bytes, part);
		bytes = (const char *) bytes + part;
		length -= part;
		writer->used += part;
		if (writer->used == PAGE_CAPACITY)
			end_page(writer);
	}
}

static void
end_stream(Writer *writer)
{
	static const uint64 zeros = 0;

	writer->stream = -1;
	writer_append(writer, &zeros, -writer->used % sizeof(zeros));
}

void
writer_start_stream(Writer *writer, int stream)
{
	end_stream(writer);
	writer->stream = stream;
	writer->footer.streams[stream].offset = position(writer);
}

uint64
writer_stream_length(const Writer *writer)
{
	return writer->footer.streams[writer->stream].length;
}

Segment *
writer_read_back(Writer *writer)
{
	end_stream(writer);
	end_page(writer);
	return segment_open_with(&writer->view, &writer->run, &writer->footer);
}

/* The spare pages go back now, so that the next segment of a build follows with no gap. */
static void
end_run(Writer *writer, RunState state)
{
	end_page(writer);
	if (writer->pages < run_pages(&writer->run))
		resize(writer, writer->pages);
	writer->run.entry.state = state;
}

void
writer_finish(Writer *writer, uint32 rows, uint64 weight)
{
	uint64 bytes;

	end_stream(writer);
	writer_append(writer, &writer->footer, sizeof(SegmentFooter));
	bytes = position(writer);
	end_page(writer);
	memset(writer->content, 0, PAGE_CAPACITY);
	for (uint32 i = 0; i < dead_pages_for(rows); i++)
	{
		writer->used = Min(PAGE_CAPACITY, ((size_t) rows + 7) / 8 - i * PAGE_CAPACITY);
		end_page(writer);
	}
	end_run(writer, RUN_SEGMENT);
	writer->run.entry.bytes = bytes;
	writer->run.entry.weight = weight;
	writer->run.entry.rows = rows;
}

void
writer_keep_together(Writer *writer, size_t length)
{
	if (writer->used + length > PAGE_CAPACITY)
		end_page(writer);
}

RunId
writer_finish_log(Writer *writer, uint64 attempts)
{
	end_run(writer, RUN_LOG);
	writer->run.entry.last_epoch |= attempts;
	return writer->run.entry.id;
}

static void
retire_replaced(Directory *directory, List *replaced)
{
	Run **runs = palloc(list_length(replaced) * sizeof(Run *));

	for (int i = 0; i < list_length(replaced); i++)
	{
		const RunEntry *entry = &((const Run *) list_nth(replaced, i))->entry;

		runs[i] = directory_find(directory, entry->id, entry->state);
		if (runs[i] == NULL)
			report_corruption(directory->index, META_BLOCK, "a claimed run is not listed");
	}
	space_retire(directory, runs, list_length(replaced));
}

/* Moves a new segment up to a place in the list, so that rows stay in the order of the table. */
static void
move_run(Run *run, Run *place)
{
	Run moved = *run;

	if (place >= run)
		return;
	memmove(place + 1, place, (run - place) * sizeof(Run));
	*place = moved;
}

void
writers_publish(Relation index, List *writers, List *replaced)
{
	Directory *directory;
	ListCell *cell;

	if (writer_debug_lock != 0)
	{
		DirectFunctionCall1(pg_advisory_lock_shared_int8, Int64GetDatum(writer_debug_lock));
		DirectFunctionCall1(pg_advisory_unlock_shared_int8, Int64GetDatum(writer_debug_lock));
	}
	directory = directory_edit(index);

	if (replaced != NIL)
		retire_replaced(directory, replaced);
	foreach (cell, writers)
	{
		const Writer *writer = lfirst(cell);
		Run *run = find_own_run(directory, writer);

		run->entry = writer->run.entry;
		run->entry.first_epoch = directory->meta.epoch;
		if (replaced != NIL)
			move_run(run, directory_find(directory, ((const Run *) linitial(replaced))->entry.id,
			                             RUN_RETIRED));
		if (writer->run.entry.state == RUN_SEGMENT &&
		    directory->meta.unicode_version != fold_unicode_version())
			directory->meta.unicode_version = 0;
	}
	directory_commit(directory);
	foreach (cell, writers)
		store_unlock(index, LOCK_CLAIM, ((const Writer *) lfirst(cell))->run.entry.id);
}
