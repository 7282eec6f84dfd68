/*
 * dead.c
 *	  Updates the dead-row bitmap a page at a time, and then the count in the directory.
 */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "commands/vacuum.h"

#include "compat.h"
#include "store/dead.h"

static void
write_bits(Segment *segment, uint32 ordinal, const uint8 *bits, size_t length)
{
	Buffer buffer = view_pin_page(segment->view, segment->run, ordinal);
	GenericXLogState *wal;

	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	wal = GenericXLogStart(segment->view->index);
	memcpy(page_content(GenericXLogRegisterBuffer(wal, buffer, 0)), bits, length);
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
			write_bits(segment, ordinal, bits, length);
	}
	if (dead != segment->run->entry.dead_rows)
		write_count(segment, dead);
	pfree(bits);
	return marked;
}
