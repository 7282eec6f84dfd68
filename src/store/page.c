/*
 * page.c
 *	  The buffer manager and WAL calls behind whole-page reads and writes.
 */
#include "postgres.h"

#include "access/xloginsert.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "storage/smgr.h"

#include "store/page.h"
#include "store/recent_buffers.h"

void
page_fill(Buffer buffer, RunId owner, uint32 ordinal, const char *content, size_t used, bool log)
{
	Page page = BufferGetPage(buffer);

	START_CRIT_SECTION();
	PageInit(page, BLCKSZ, sizeof(PageStamp));
	*(PageStamp *) PageGetSpecialPointer(page) =
		(PageStamp){.owner = owner, .ordinal = ordinal, .page_id = STORE_PAGE_ID};
	memcpy(page_content(page), content, used);
	page_set_used(page, used);
	MarkBufferDirty(buffer);
	if (log)
		log_newpage_buffer(buffer, true);
	END_CRIT_SECTION();
	UnlockReleaseBuffer(buffer);
}

/* Keeps the file's size as last seen. Like a heap's target block, that goes when the file does. */
static bool
index_has_block(Relation index, BlockNumber block)
{
	BlockNumber size = RelationGetTargetBlock(index);

	if (size == InvalidBlockNumber || block >= size)
	{
		size = RelationGetNumberOfBlocks(index);
		RelationSetTargetBlock(index, size);
	}
	return block < size;
}

/* Another writer may have reserved blocks before this one and not yet have got to them. */
static Buffer
extend_through(Relation index, BlockNumber block)
{
	Buffer buffer = InvalidBuffer;

	LockRelationForExtension(index, ExclusiveLock);
	for (BlockNumber size = RelationGetNumberOfBlocks(index); size <= block; size++)
	{
		CHECK_FOR_INTERRUPTS();
		if (BufferIsValid(buffer))
			ReleaseBuffer(buffer);
		buffer = ReadBuffer(index, P_NEW);
	}
	UnlockRelationForExtension(index, ExclusiveLock);
	return buffer;
}

void
page_write(Relation index, BlockNumber block, RunId owner, uint32 ordinal, const char *content,
           size_t used)
{
	Buffer buffer = index_has_block(index, block) ? InvalidBuffer : extend_through(index, block);

	if (BufferIsValid(buffer))
		LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	else
		buffer = ReadBufferExtended(index, MAIN_FORKNUM, block, RBM_ZERO_AND_LOCK, NULL);
	page_fill(buffer, owner, ordinal, content, used, RelationNeedsWAL(index));
}

Buffer
page_pin(Relation index, BlockNumber block)
{
	if (!index_has_block(index, block))
		report_corruption(index, block, "the block lies past the end of the index");
	return recent_read_buffer(index, block);
}

void
report_corruption(Relation index, BlockNumber block, const char *broken)
{
	ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
	        errmsg("index \"%s\" is corrupted at block %u: %s", RelationGetRelationName(index),
	               block, broken),
	        errhint("Please REINDEX it."));
}
