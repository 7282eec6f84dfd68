/*
 * pending.c
 *	  Appends rows to the open log, and reads logs back.
 *
 * An append to the last page keeps the metapage share-locked, so none can be under way once the
 * log has been sealed. A row on new pages joins the log with them, in one directory change.
 */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "miscadmin.h"
#include "port/pg_crc32c.h"
#include "utils/memutils.h"

#include "compat.h"
#include "store/pending.h"
#include "store/space.h"

static uint32
checksum_of(const struct varlena *value)
{
	pg_crc32c crc;

	INIT_CRC32C(crc);
	COMP_CRC32C(crc, value, VARSIZE(value));
	FIN_CRC32C(crc);
	return crc;
}

static LogRecord
record_of(PendingRow row)
{
	return (LogRecord){.tid = row.tid, .length = row.value != NULL ? VARSIZE(row.value) : 0};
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
		record.checksum = row.value != NULL ? checksum_of(row.value) : 0;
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

uint32
pending_append(Relation index, PendingRow row)
{
	Directory *directory;

	if (try_append(index, row))
		return 0;
	directory = directory_edit(index);

	/* Whoever held the lock may have just added a page. */
	if (try_append(index, row))
	{
		directory_cancel(directory);
		return 0;
	}
	append_on_new_pages(directory, row);
	directory_commit(directory);
	return directory->meta.log_pages;
}

RunId
pending_seal(Relation index, uint32 min_pages)
{
	Directory *directory = directory_edit(index);
	RunId id = directory->meta.open_log;

	if (id == 0 || directory->meta.log_pages < min_pages)
	{
		directory_cancel(directory);
		return 0;
	}
	directory->meta.open_log = 0;
	directory->meta.log_tail = 0;
	directory->meta.log_pages = 0;
	directory_commit(directory);
	return id;
}

void
log_reader_init(LogReader *reader, View *view, const Run *run)
{
	*reader = (LogReader){.view = view, .run = run, .page = palloc(PAGE_CAPACITY)};
	vector_init(&reader->long_value);
}

static bool
read_page(LogReader *reader)
{
	if (reader->next_page == run_pages(reader->run))
		return false;
	reader->used = view_copy_page(reader->view, reader->run, reader->next_page++, reader->page);
	reader->offset = 0;
	return true;
}

static void
report_bad_record(const LogReader *reader)
{
	report_corruption(reader->view->index, run_block(reader->run, reader->next_page - 1),
	                  "a pending row is invalid");
}

static const char *
read_bytes(LogReader *reader, size_t length)
{
	ByteVector *value = &reader->long_value;

	if (length <= reader->used - reader->offset)
	{
		reader->offset += length;
		return reader->page + reader->offset - length;
	}
	for (value->count = 0; value->count < length;)
	{
		size_t part;

		if (reader->offset == reader->used && !read_page(reader))
			report_bad_record(reader);
		part = Min(length - value->count, reader->used - reader->offset);
		vector_reserve(value, value->count + part);
		memcpy(value->items + value->count, reader->page + reader->offset, part);
		value->count += part;
		reader->offset += part;
	}
	return (const char *) value->items;
}

bool
log_reader_next(LogReader *reader, PendingRow *row)
{
	LogRecord record;

	while (reader->offset == reader->used)
		if (!read_page(reader))
			return false;
	memcpy(&record, read_bytes(reader, sizeof(record)), sizeof(record));
	if (!tid_is_possible(record.tid) || !AllocSizeIsValid(record.length))
		report_bad_record(reader);
	*row = (PendingRow){.tid = record.tid};
	if (record.length == 0)
		return true;
	row->value = (const struct varlena *) read_bytes(reader, INTALIGN((size_t) record.length));
	if (!VARATT_IS_4B_U(row->value) || VARSIZE(row->value) != record.length ||
	    record.length < VARHDRSZ || checksum_of(row->value) != record.checksum)
		report_bad_record(reader);
	return true;
}
