/*
 * spool.c
 *	  Holds lists of bytes of any size: in memory while the budget lasts, and then in a temporary
 *	  file.
 */
#include "postgres.h"

#include "commands/tablespace.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "store/spool.h"

/* A list's blocks double in size from the first, so that a small spool stays small. */
#define FIRST_BLOCK_SIZE 256
#define LARGEST_BLOCK_SIZE 32768

Spool *
spool_create(int lists, size_t budget)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve spool", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	Spool *spool = palloc0(offsetof(Spool, lists) + lists * sizeof(SpoolList));
	size_t share = Min(Max(budget / 4 / lists, FIRST_BLOCK_SIZE), LARGEST_BLOCK_SIZE);

	spool->memory = memory;
	spool->block_size = pg_prevpower2_size_t(share);
	spool->budget = budget - Min(budget, 2 * spool->block_size * lists);
	for (int i = 0; i < lists; i++)
		vector_init(&spool->lists[i].blocks);
	MemoryContextSwitchTo(caller);
	return spool;
}

void
spool_free(Spool *spool)
{
	if (spool->file != NULL)
		BufFileClose(spool->file);
	MemoryContextDelete(spool->memory);
}

static void
seek(Spool *spool, int file_number, off_t offset)
{
	if (BufFileSeek(spool->file, file_number, offset, SEEK_SET) != 0)
		ereport(ERROR, errcode_for_file_access(), errmsg("could not seek in temporary file"));
}

static void
spill(Spool *spool, SpoolBlock *block)
{
	if (spool->file == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(spool->memory);

		PrepareTempTablespaces();
		spool->file = BufFileCreateTemp(false);
		spool->read_buffer = palloc(spool->block_size);
		MemoryContextSwitchTo(caller);
	}
	block->file_number = spool->end_number;
	block->file_offset = spool->end_offset;
	seek(spool, block->file_number, block->file_offset);
	BufFileWrite(spool->file, block->bytes, block->length);
	BufFileTell(spool->file, &spool->end_number, &spool->end_offset);
	block->bytes = NULL;
}

static void
start_block(Spool *spool, SpoolList *list)
{
	SpoolBlock *full = list->blocks.count > 0 ? vector_last(&list->blocks) : NULL;
	size_t size =
		full != NULL ? Min(2 * (size_t) full->length, spool->block_size) : FIRST_BLOCK_SIZE;

	if (full != NULL && full->length == size && spool->budget < size)
	{
		list->at = full->bytes;
		spill(spool, full);
	}
	else
	{
		list->at = MemoryContextAlloc(spool->memory, size);
		spool->budget -= Min(spool->budget, size);
	}
	list->end = list->at + size;
	list->capacity += size;
	*vector_add(&list->blocks) = (SpoolBlock){.bytes = list->at, .length = (uint32) size};
}

void
spool_append_across(Spool *spool, int number, const void *bytes, size_t length)
{
	SpoolList *list = &spool->lists[number];

	while (length > 0)
	{
		size_t part;

		if (list->at == list->end)
			start_block(spool, list);
		part = Min(length, (size_t) (list->end - list->at));
		memcpy(list->at, bytes, part);
		list->at += part;
		bytes = (const char *) bytes + part;
		length -= part;
	}
}

Slice
spool_block(Spool *spool, int number, size_t block_number)
{
	const SpoolList *list = &spool->lists[number];
	const SpoolBlock *block;

	CHECK_FOR_INTERRUPTS();
	if (block_number >= list->blocks.count)
		return (Slice){"", 0};
	block = &list->blocks.items[block_number];
	if (block_number == list->blocks.count - 1)
		return (Slice){block->bytes, list->at - block->bytes};
	if (block->bytes != NULL)
		return (Slice){block->bytes, block->length};
	seek(spool, block->file_number, block->file_offset);
	if (BufFileRead(spool->file, spool->read_buffer, block->length) != block->length)
		ereport(ERROR, errcode_for_file_access(), errmsg("could not read from temporary file"));
	return (Slice){spool->read_buffer, block->length};
}

void
spool_write_stream(Spool *spool, int list, Writer *writer, int stream)
{
	Slice block;

	writer_start_stream(writer, stream);
	for (size_t i = 0; (block = spool_block(spool, list, i)).length > 0; i++)
		writer_append(writer, block.bytes, block.length);
}

bool
spool_equals_stream(Spool *spool, int list, Stream *stream)
{
	uint64 offset = 0;
	Slice block;

	if (spool_length(spool, list) != stream->length)
		return false;
	for (size_t i = 0; (block = spool_block(spool, list, i)).length > 0;
	     i++, offset += block.length)
		if (!slice_equals(block, stream_slice(stream, offset, block.length)))
			return false;
	return true;
}
