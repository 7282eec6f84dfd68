/*
 * flush.c
 *	  Chooses the logs to flush, and makes a segment of those of their rows that are not dead.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/table.h"

#include "am/format.h"
#include "am/write/flush.h"
#include "am/write/rewrite.h"
#include "am/write/segment_builder.h"
#include "store/log_reader.h"

typedef struct Flush
{
	Relation table;
	uint64 dropped_rows;
} Flush;

/*
 * Whether the row has been pruned, or its insert has aborted. No snapshot sees such a row even on
 * a standby, which is not so of one that is merely dead here.
 */
static bool
row_is_gone(Relation table, ItemPointerData tid)
{
	Buffer buffer = ReadBuffer(table, ItemPointerGetBlockNumber(&tid));
	Page page = BufferGetPage(buffer);
	bool is_gone = false;

	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	if (ItemPointerGetOffsetNumber(&tid) <= PageGetMaxOffsetNumber(page))
	{
		ItemId item = PageGetItemId(page, ItemPointerGetOffsetNumber(&tid));

		is_gone = ItemIdIsDead(item);
		if (ItemIdIsNormal(item))
		{
			HeapTupleData tuple = {ItemIdGetLength(item), tid, RelationGetRelid(table),
			                       (HeapTupleHeader) PageGetItem(page, item)};
			TransactionId deleter;

			/* With no horizon to go by, this calls a deleted row only recently dead. */
			is_gone = HeapTupleSatisfiesVacuumHorizon(&tuple, buffer, &deleter) == HEAPTUPLE_DEAD;
		}
	}
	UnlockReleaseBuffer(buffer);
	return is_gone;
}

static bool
next_live_row(Flush *flush, LogReader *reader)
{
	while (log_reader_advance(reader))
	{
		view_check_tid(reader->view, flush->table, reader->record.tid);
		/* Release 1.0 also indexed tables that are no heaps. */
		if (flush->table->rd_tableam != GetHeapamTableAmRoutine() ||
		    !row_is_gone(flush->table, reader->record.tid))
			return true;
		flush->dropped_rows++;
	}
	return false;
}

static void
write_segments(View *view, List *logs, void *flush)
{
	SegmentBuilder *builder = segment_builder_begin(view->index, logs);
	ListCell *cell;

	foreach (cell, logs)
	{
		LogReader reader;

		for (log_reader_init(&reader, view, lfirst(cell)); next_live_row(flush, &reader);)
			segment_builder_add(builder, log_reader_row(&reader));
		log_reader_free(&reader);
	}
	segment_builder_finish(builder);
}

/* An index of an earlier format can have no new segment, but its logs can lose their dead rows. */
static void
write_log(View *view, List *logs, void *flush)
{
	Writer *writer = writer_create(view->index);
	List *writers = NIL;
	ListCell *cell;

	foreach (cell, logs)
	{
		LogReader reader;

		for (log_reader_init(&reader, view, lfirst(cell)); next_live_row(flush, &reader);)
		{
			pending_write(writer, log_reader_row(&reader));
			if (writers == NIL)
				writers = list_make1(writer);
		}
		log_reader_free(&reader);
	}
	if (writers != NIL)
		writer_finish_log(writer, 0);
	writers_publish(view->index, writers, logs);
}

/* Returns the rows that it dropped. */
static uint64
flush_logs(Relation index, List *logs, Maintainer maintainer, bool is_outdated)
{
	Flush flush = {table_open(index->rd_index->indrelid, NoLock), 0};
	Rewrite rewrite = {.maintainer = maintainer,
	                   .waits = maintainer != MAINTAINER_INSERT,
	                   .is_optional = maintainer == MAINTAINER_VACUUM,
	                   .write = is_outdated ? write_log : write_segments,
	                   .state = &flush};
	int replaced = rewrite_runs(index, logs, &rewrite);

	table_close(flush.table, NoLock);
	return replaced > 0 ? flush.dropped_rows : 0;
}

static bool
has_live_rows(View *view, const Run *log)
{
	Flush flush = {table_open(view->index->rd_index->indrelid, NoLock), 0};
	LogReader reader;
	bool found;

	log_reader_init(&reader, view, log);
	found = next_live_row(&flush, &reader);
	log_reader_free(&reader);
	table_close(flush.table, NoLock);
	return found;
}

/* What has failed once is not tried again, unless all that is left to do is to drop it. */
static List *
choose_logs(View *view, Maintainer maintainer)
{
	const Directory *directory = view->directory;
	List *logs = NIL;

	for (size_t i = 0; i < directory->runs.count; i++)
	{
		Run *run = &directory->runs.items[i];

		if (run->entry.state == RUN_LOG && run->entry.id != directory->meta.open_log &&
		    !(rewrite_was_attempted(run, maintainer) && has_live_rows(view, run)))
			logs = lappend(logs, run);
	}
	return logs;
}

uint64
flush_pending_rows(Relation index, Maintainer maintainer)
{
	bool is_outdated = format_is_outdated(index, &directory_read(index)->meta);
	View *view;
	uint64 dropped_rows = 0;
	List *logs;
	ListCell *cell;

	if ((is_outdated && maintainer == MAINTAINER_INSERT) ||
	    !pending_seal(index, maintainer == MAINTAINER_INSERT ? options_pending_pages(index) : 0))
		return 0;
	view = format_open_view(index, NULL);
	logs = choose_logs(view, maintainer);
	view_close(view);

	/* Those that have failed go one by one, so that one of them cannot hold up the rest. */
	foreach (cell, logs)
		if (run_was_attempted(lfirst(cell), ATTEMPTED_BY_INSERT))
		{
			dropped_rows += flush_logs(index, list_make1(lfirst(cell)), maintainer, is_outdated);
			logs = foreach_delete_current(logs, cell);
		}
	return dropped_rows + flush_logs(index, logs, maintainer, is_outdated);
}

void
flush_log(Relation index, RunId id)
{
	Directory *directory = directory_read(index);
	Run *log = directory_find(directory, id, RUN_LOG);

	if (log != NULL && !format_is_outdated(index, &directory->meta))
		flush_logs(index, list_make1(log), MAINTAINER_INSERT, false);
}
