/*
 * dead_rows.c
 *	  Updates a segment's dead-row bitmap and then its count, or the flags of a log's records.
 */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "commands/vacuum.h"

#include "compat.h"
#include "store/dead_rows.h"
#include "store/directory_edit.h"
#include "store/log_reader.h"

static void
overwrite(View *view, const Run *run, uint32 ordinal, size_t offset, const void *bytes,
          size_t length)
{
	Buffer buffer = view_pin_page(view, run, ordinal);
	GenericXLogState *wal;

	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	wal = GenericXLogStart(view->index);
	memcpy(page_content(GenericXLogRegisterBuffer(wal, buffer, 0)) + offset, bytes, length);
	GenericXLogFinish(wal);
	UnlockReleaseBuffer(buffer);
}

static void
write_count(Segment *segment, uint32 dead_rows)
{
	Directory *directory = directory_edit(segment->view->index);
	Run *run = directory_find(directory, segment->run->entry.id, RUN_SEGMENT);

	if (run == NULL)
		report_corruption(directory->index, META_BLOCK, "a claimed run is not listed");
	run->entry.dead_rows = dead_rows;
	directory_commit(directory);
}

uint32
dead_mark_rows(Segment *segment, IndexBulkDeleteCallback is_dead, void *state)
{
	uint8 *bits = palloc(PAGE_CAPACITY);
	uint32 marked = 0;
	uint32 dead = 0;

	for (uint32 page = 0; page < dead_pages_for(segment->rows); page++)
	{
		uint32 ordinal = pages_for(segment->run->entry.bytes) + page;
		uint32 first = page * ROWS_PER_DEAD_PAGE;
		uint32 rows = Min(ROWS_PER_DEAD_PAGE, segment->rows - first);
		uint32 marked_before = marked;
		size_t length = view_copy_page(segment->view, segment->run, ordinal, (char *) bits);

		segment_require(segment, length == (rows + 7) / 8,
		                "the dead-row bitmap has the wrong size");
		for (uint32 i = 0; i < rows; i++)
		{
			ItemPointerData tid = segment_tid(segment, first + i);

			if (i % 1024 == 0)
				vacuum_pause();
			if ((bits[i / 8] >> i % 8 & 1) == 0 && is_dead(&tid, state))
			{
				bits[i / 8] |= 1 << i % 8;
				marked++;
			}
			dead += bits[i / 8] >> i % 8 & 1;
		}
		if (marked > marked_before)
			overwrite(segment->view, segment->run, ordinal, 0, bits, length);
	}
	if (dead != segment->run->entry.dead_rows)
		write_count(segment, dead);
	pfree(bits);
	return marked;
}

/* A library that knows nothing of the flag has to refuse the index from here on. */
static void
raise_store_version(Relation index)
{
	Directory *directory = directory_edit(index);

	directory->meta.store_version = STORE_VERSION;
	directory_commit(directory);
}

uint32
dead_mark_pending_rows(View *view, const Run *log, IndexBulkDeleteCallback is_dead, void *state)
{
	uint32 marked = 0;
	LogReader reader;

	log_reader_init(&reader, view, log);
	while (log_reader_advance(&reader))
		if (is_dead(&reader.record.tid, state))
		{
			if (marked++ == 0 && view->directory->meta.store_version < STORE_VERSION)
				raise_store_version(view->index);
			reader.record.flags |= LOG_RECORD_DEAD;
			overwrite(view, log, reader.record_page, reader.record_offset, &reader.record,
			          sizeof(LogRecord));
		}
	return marked;
}
