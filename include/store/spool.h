/*
 * spool.h
 *	  Append-only byte lists that overflow from a memory budget into one temporary file.
 */
#ifndef SIEVE_STORE_SPOOL_H
#define SIEVE_STORE_SPOOL_H

#include "storage/buffile.h"

#include "store/writer.h"

typedef struct SpoolBlock
{
	char *bytes; /* NULL if it is in the file */
	uint32 length;
	int file_number;
	off_t file_offset;
} SpoolBlock;

typedef struct SpoolList
{
	char *at; /* the free part of the last block */
	char *end;
	uint64 capacity; /* of all the blocks */
	VECTOR(SpoolBlock) blocks;
} SpoolList;

typedef struct Spool
{
	MemoryContext memory;
	size_t block_size;
	size_t budget; /* what is left of it */
	BufFile *file;
	int end_number; /* where the file ends */
	off_t end_offset;
	char *read_buffer;
	SpoolList lists[FLEXIBLE_ARRAY_MEMBER];
} Spool;

extern Spool *spool_create(int lists, size_t budget);
extern void spool_free(Spool *spool);
extern void spool_append_across(Spool *spool, int list, const void *bytes, size_t length);

/* Blocks are a power of two long, so items of such a size are never split. */
static inline void
spool_append(Spool *spool, int number, const void *bytes, size_t length)
{
	SpoolList *list = &spool->lists[number];

	if (likely(length > 0 && length <= (size_t) (list->end - list->at)))
	{
		memcpy(list->at, bytes, length);
		list->at += length;
	}
	else
		spool_append_across(spool, number, bytes, length);
}

static inline void
spool_append_varint(Spool *spool, int list, uint64 value)
{
	uint8 bytes[VARINT_MAX_BYTES];

	spool_append(spool, list, bytes, varint_put(bytes, value) - bytes);
}

static inline uint64
spool_length(const Spool *spool, int list)
{
	return spool->lists[list].capacity - (spool->lists[list].end - spool->lists[list].at);
}

/* Whether a list has the same bytes as a stream. */
extern bool spool_equals_stream(Spool *spool, int list, Stream *stream);

/* One of a list's blocks, until the next call. Past the last, it is empty. */
extern Slice spool_block(Spool *spool, int list, size_t block);

/* Writes a list as a stream. */
extern void spool_write_stream(Spool *spool, int list, Writer *writer, int stream);

#endif
