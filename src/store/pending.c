/*
 * pending.c
 *	  Appends a row to the open log, or gives a large one a log of its own.
 *
 * An append to the last page keeps the metapage share-locked, so none can be under way once the
 * log has been sealed. A row on new pages joins the log with them, in one directory change. The
 * directory stays locked meanwhile, which is why a large row is written elsewhere.
 */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "miscadmin.h"
#include "port/pg_crc32c.h"

#include "compat.h"
#include "store/directory_edit.h"
#include "store/free_space.h"
#include "store/pending.h"

/* Writing this many pages takes about a millisecond. */
#define MAX_PAGES_UNDER_LOCK 32

uint32
pending_checksum(const struct varlena *value)
{
	pg_crc32c crc;

	INIT_CRC32C(crc);
	COMP_CRC32C(crc, value, VARSIZE(value));
	FIN_CRC32C(crc);
	return crc;
}

/* Puts the filters in the value. The rest of this file deals only in such rows. */
static PendingRow
wrapped(PendingRow row)
{
	uint32 length = (uint32) row.filters.length;
	size_t start = VARHDRSZ + sizeof(length) + INTALIGN(row.filters.length);
	size_t inner = row.value != NULL ? VARSIZE(row.value) : 0;
	char *bytes;

	if (length == 0)
		return row;
	bytes = memset(palloc(start + inner), 0, start);
	SET_VARSIZE(bytes, start + inner);
	memcpy(bytes + VARHDRSZ, &length, sizeof(length));
	memcpy(bytes + VARHDRSZ + sizeof(length), row.filters.bytes, length);
	if (row.value != NULL)
		memcpy(bytes + start, row.value, inner);
	row.value = (const struct varlena *) bytes;
	return row;
}

static LogRecord
record_of(PendingRow row)
{
	return (LogRecord){.tid = row.tid,
	                   .flags = row.filters.length > 0 ? LOG_RECORD_FILTERS : 0,
	                   .length = row.value != NULL ? VARSIZE(row.value) : 0};
}

static size_t
record_size(LogRecord record)
{
	return sizeof(LogRecord) + INTALIGN((size_t) record.length);
}

/* Writes that part of a row's record, padding included. The header is never split. */
static void
copy_record(char *out, PendingRow row, size_t offset, size_t length)
{
	LogRecord record = record_of(row);

	memset(out, 0, length);
	if (offset == 0)
	{
		record.checksum = row.value != NULL ? pending_checksum(row.value) : 0;
		memcpy(out, &record, sizeof(record));
		out += sizeof(record);
		length -= sizeof(record);
	}
	else
		offset -= sizeof(record);
	if (row.value != NULL)
		memcpy(out, (const char *) row.value + offset, Min(length, record.length - offset));
}

static bool
append_to_tail(Relation index, const Meta *meta, PendingRow row)
{
	Buffer buffer = page_pin(index, meta->log_tail);
	size_t size = record_size(record_of(row));
	size_t used;

	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	if (!page_is(BufferGetPage(buffer), meta->open_log, meta->log_pages - 1))
		report_corruption(index, meta->log_tail, "the page is not the end of the pending rows");
	used = page_used(BufferGetPage(buffer));
	if (used + size <= PAGE_CAPACITY)
	{
		GenericXLogState *wal = GenericXLogStart(index);
		Page page = GenericXLogRegisterBuffer(wal, buffer, 0);

		copy_record(page_content(page) + used, row, 0, size);
		page_set_used(page, used + size);
		GenericXLogFinish(wal);
	}
	UnlockReleaseBuffer(buffer);
	return used + size <= PAGE_CAPACITY;
}

static bool
try_append(Relation index, PendingRow row)
{
	Buffer buffer = directory_lock_meta(index);
	const Meta *meta = (const Meta *) page_content(BufferGetPage(buffer));
	bool appended;

	if (meta->open_log != 0 && meta->log_tail == META_BLOCK)
		report_corruption(index, META_BLOCK, "the pending rows end on the metapage");
	appended = meta->open_log != 0 && append_to_tail(index, meta, row);
	UnlockReleaseBuffer(buffer);
	return appended;
}

/*
 * The new pages bear an id that a crash could hand out again, but only a view of the directory
 * leads to a page, and no view lists these until the commit.
 */
static void
append_on_new_pages(Directory *directory, PendingRow row)
{
	Meta *meta = &directory->meta;
	Run *log = directory_find(directory, meta->open_log, RUN_LOG);
	size_t size = record_size(record_of(row));
	char *content = palloc(PAGE_CAPACITY);
	uint32 ordinal;

	if (log == NULL)
		log = directory_add(directory, RUN_LOG);
	ordinal = run_pages(log);
	space_grow(directory, log, pages_for(size));
	for (size_t offset = 0; offset < size; offset += PAGE_CAPACITY, ordinal++)
	{
		size_t length = Min(PAGE_CAPACITY, size - offset);

		CHECK_FOR_INTERRUPTS();
		copy_record(content, row, offset, length);
		page_write(directory->index, run_block(log, ordinal), log->entry.id, ordinal, content,
		           length);
	}
	meta->open_log = log->entry.id;
	meta->log_pages = ordinal;
	meta->log_tail = run_block(log, ordinal - 1);
}

static void
write_wrapped(Writer *writer, PendingRow row)
{
	static const char padding[sizeof(int32)];
	LogRecord record = record_of(row);

	record.checksum = row.value != NULL ? pending_checksum(row.value) : 0;
	writer_keep_together(writer, record_size(record));
	writer_append(writer, &record, sizeof(record));
	writer_append(writer, row.value, record.length);
	writer_append(writer, padding, INTALIGN(record.length) - record.length);
}

void
pending_write(Writer *writer, PendingRow row)
{
	write_wrapped(writer, wrapped(row));
}

static uint64
unattempted_pages(const Directory *directory)
{
	uint64 pages = 0;

	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		if (run->entry.state == RUN_LOG && !run_was_attempted(run, ATTEMPTED_BY_INSERT))
			pages += run_pages(run);
	}
	return pages;
}

/* One that is over the limit starts as attempted, so that no other insert gets the work. */
static Appended
append_in_own_log(Relation index, PendingRow row, uint32 limit)
{
	bool is_over_limit = pages_for(record_size(record_of(row))) >= limit;
	Writer *writer = writer_create(index);
	RunId id;

	write_wrapped(writer, row);
	id = writer_finish_log(writer, is_over_limit ? ATTEMPTED_BY_INSERT : 0);
	writers_publish(index, list_make1(writer), NIL);
	if (is_over_limit)
		return (Appended){.own_log = id};
	return (Appended){.limit_is_met = unattempted_pages(directory_read(index)) >= limit};
}

Appended
pending_append(Relation index, PendingRow row, uint32 limit)
{
	Directory *directory;

	row = wrapped(row);
	if (pages_for(record_size(record_of(row))) >= Min(limit, MAX_PAGES_UNDER_LOCK))
		return append_in_own_log(index, row, limit);
	if (try_append(index, row))
		return (Appended){0};
	directory = directory_edit(index);

	/* Whoever held the lock may have just added a page. */
	if (try_append(index, row))
	{
		directory_cancel(directory);
		return (Appended){0};
	}
	append_on_new_pages(directory, row);
	directory_commit(directory);
	return (Appended){.limit_is_met = unattempted_pages(directory) >= limit};
}

bool
pending_seal(Relation index, uint32 min_pages)
{
	Directory *directory = directory_edit(index);
	bool has_enough = unattempted_pages(directory) >= min_pages;

	if (!has_enough || directory->meta.open_log == 0)
	{
		directory_cancel(directory);
		return has_enough;
	}
	directory->meta.open_log = 0;
	directory->meta.log_tail = 0;
	directory->meta.log_pages = 0;
	directory_commit(directory);
	return true;
}
