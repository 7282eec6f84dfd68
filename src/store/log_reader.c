/*
 * log_reader.c
 *	  Copies a log's pages one at a time, and checks each record before it is used.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "store/log_reader.h"

void
log_reader_init(LogReader *reader, View *view, const Run *run)
{
	*reader = (LogReader){.view = view, .run = run, .page = palloc(PAGE_CAPACITY)};
	vector_init(&reader->long_value);
}

void
log_reader_free(LogReader *reader)
{
	pfree(reader->page);
	pfree(reader->long_value.items);
}

static bool
read_page(LogReader *reader)
{
	if (reader->next_page >= run_pages(reader->run))
		return false;
	reader->used = view_copy_page(reader->view, reader->run, reader->next_page++, reader->page);
	reader->offset = 0;
	return true;
}

static void
require_valid_record(const LogReader *reader, bool holds)
{
	if (!holds)
		report_corruption(reader->view->index, run_block(reader->run, reader->record_page),
		                  "a pending row is invalid");
}

static const char *
read_value(LogReader *reader)
{
	ByteVector *value = &reader->long_value;
	size_t length = reader->unread;

	reader->unread = 0;
	if (length <= reader->used - reader->offset)
	{
		reader->offset += length;
		return reader->page + reader->offset - length;
	}
	for (value->count = 0; value->count < length;)
	{
		size_t part;

		require_valid_record(reader, reader->offset < reader->used || read_page(reader));
		part = Min(length - value->count, reader->used - reader->offset);
		bytes_append(value, reader->page + reader->offset, part);
		reader->offset += part;
	}
	return (const char *) value->items;
}

/* A value fills every page that it goes on from. */
static void
skip_value(LogReader *reader)
{
	size_t left = reader->unread;

	if (left > reader->used - reader->offset)
	{
		left -= reader->used - reader->offset;
		reader->next_page += (left - 1) / PAGE_CAPACITY;
		left = (left - 1) % PAGE_CAPACITY + 1;
		require_valid_record(reader, read_page(reader) && left <= reader->used);
	}
	reader->offset += left;
	reader->unread = 0;
}

bool
log_reader_advance(LogReader *reader)
{
	LogRecord *record = &reader->record;

	do
	{
		skip_value(reader);
		while (reader->offset == reader->used)
			if (!read_page(reader))
				return false;
		reader->record_page = reader->next_page - 1;
		reader->record_offset = reader->offset;
		require_valid_record(reader, reader->used - reader->offset >= sizeof(LogRecord));
		memcpy(record, reader->page + reader->offset, sizeof(LogRecord));
		require_valid_record(reader,
		                     tid_is_possible(record->tid) && AllocSizeIsValid(record->length));
		reader->offset += sizeof(LogRecord);
		reader->unread = INTALIGN((size_t) record->length);
	} while (record->flags & LOG_RECORD_DEAD);
	return true;
}

static PendingRow
unwrap(const LogReader *reader, const struct varlena *wrapper)
{
	PendingRow row = {.tid = reader->record.tid};
	size_t size = VARSIZE(wrapper);
	size_t start = VARHDRSZ + sizeof(uint32);
	uint32 length;

	require_valid_record(reader, size >= start);
	memcpy(&length, VARDATA(wrapper), sizeof(length));
	row.filters = (Slice){(const char *) wrapper + start, length};
	start += INTALIGN((size_t) length);
	require_valid_record(reader, start == size || start + VARHDRSZ <= size);
	if (start < size)
	{
		row.value = (const struct varlena *) ((const char *) wrapper + start);
		require_valid_record(reader,
		                     VARATT_IS_4B_U(row.value) && VARSIZE(row.value) == size - start);
	}
	return row;
}

PendingRow
log_reader_row(LogReader *reader)
{
	const LogRecord *record = &reader->record;
	const struct varlena *value;

	if (record->length == 0)
		return (PendingRow){.tid = record->tid};
	value = (const struct varlena *) read_value(reader);
	require_valid_record(reader, VARATT_IS_4B_U(value) && VARSIZE(value) == record->length &&
	                                 record->length >= VARHDRSZ &&
	                                 pending_checksum(value) == record->checksum);
	return record->flags & LOG_RECORD_FILTERS ? unwrap(reader, value)
	                                          : (PendingRow){.tid = record->tid, .value = value};
}
