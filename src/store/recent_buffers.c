/*
 * recent_buffers.c
 *	  Spares the buffer table a lookup, with a direct-mapped table from blocks to shared buffers.
 */
#include "postgres.h"

#include "pgstat.h"
#include "storage/buf_internals.h"

#include "compat.h"
#include "store/recent_buffers.h"

#define SLOTS 65536

/* ReadRecentBuffer() does not raise the usage count, so a page has to have earned this much. */
#define MIN_USAGE_COUNT 2

#define CACHE_LINE 64
#define SECOND_LEVEL_CACHE 2

static Buffer slots[SLOTS];

static inline Buffer *
slot_for(Relation index, BlockNumber block)
{
	return &slots[(RelationGetRelid(index) * 40503U + block) % SLOTS];
}

static inline bool
is_well_used(Buffer buffer)
{
	uint32 state = pg_atomic_read_u32(&GetBufferDescriptor(buffer - 1)->state);

	return BUF_STATE_GET_USAGECOUNT(state) >= MIN_USAGE_COUNT;
}

Buffer
recent_read_buffer(Relation index, BlockNumber block)
{
	Buffer *slot = slot_for(index, block);

	/* The caller checks both ends of the page, and those misses can overlap the descriptor's. */
	if (*slot > 0)
	{
		__builtin_prefetch(BufferGetBlock(*slot));
		__builtin_prefetch((char *) BufferGetBlock(*slot) + BLCKSZ - 1);
	}
	if (*slot > 0 && is_well_used(*slot) &&
	    ReadRecentBuffer(relation_file(index), MAIN_FORKNUM, block, *slot))
	{
		pgstat_count_buffer_read(index);
		pgstat_count_buffer_hit(index);
	}
	else
		*slot = ReadBuffer(index, block);
	return *slot;
}

void
recent_prefetch(Relation index, BlockNumber block, size_t offset, size_t length)
{
	Buffer buffer = *slot_for(index, block);
	const char *page;

	if (buffer <= 0)
		return;
	page = BufferGetBlock(buffer);
	__builtin_prefetch(GetBufferDescriptor(buffer - 1), 1);
	__builtin_prefetch(page);
	__builtin_prefetch(page + BLCKSZ - 1);
	for (size_t end = Min(offset + length, BLCKSZ); offset < end; offset += CACHE_LINE)
		__builtin_prefetch(page + offset, 0, SECOND_LEVEL_CACHE);
}
