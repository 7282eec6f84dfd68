/*
 * directory_edit.c
 *	  Locks the directory, and writes it back.
 *
 * Pages are written, and logged, before the directory names them as a log or a segment. What
 * does not fit on the metapage goes to fresh pages first, too. A crash therefore leaves the old
 * directory or the new one, and never a part of either.
 */
#include "postgres.h"

#include "access/generic_xlog.h"

#include "store/directory_edit.h"
#include "store/free_space.h"
#include "store/locks.h"
#include "text/fold.h"

void
directory_create(Relation index, ForkNumber fork, uint8 kind, uint8 format_version, uint32 setting)
{
	Meta meta = {.magic = STORE_MAGIC,
	             .store_version =
	                 RelationGetNumberOfAttributes(index) > 1 ? STORE_VERSION : STORE_FIRST_VERSION,
	             .kind = kind,
	             .format_version = format_version,
	             .unicode_version = fold_unicode_version(),
	             .setting = setting,
	             .next_id = 1};
	Buffer buffer;

	if (RelationGetNumberOfBlocksInFork(index, fork) != 0)
		elog(ERROR, "index \"%s\" already contains data", RelationGetRelationName(index));
	buffer = ReadBufferExtended(index, fork, P_NEW, RBM_NORMAL, NULL);
	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	page_fill(buffer, 0, 0, (char *) &meta, sizeof(meta),
	          fork == INIT_FORKNUM || RelationNeedsWAL(index));
}

Directory *
directory_edit(Relation index)
{
	Directory *directory;

	store_lock(index, LOCK_DIRECTORY, 0, true);
	directory = directory_read(index);
	space_reclaim(directory);
	return directory;
}

/* An id can be taken by a backend that failed before it could list it, and is still aborting. */
Run *
directory_claim_new_run(Directory *directory)
{
	while (!store_lock(directory->index, LOCK_CLAIM, directory->meta.next_id, false))
		directory->meta.next_id++;
	return directory_add(directory, RUN_BUILDING);
}

static void
write_overflow(Directory *directory, const StringInfoData *bytes)
{
	Meta *meta = &directory->meta;
	uint32 pages = overflow_pages_for(bytes->len);

	meta->overflow_start = pages > 0 ? space_find_consecutive(directory, pages) : 0;
	meta->overflow_id = pages > 0 ? meta->next_id++ : 0;
	meta->overflow_pages = pages;
	for (uint32 i = 0; i < pages; i++)
	{
		size_t offset = INLINE_CAPACITY + i * PAGE_CAPACITY;

		page_write(directory->index, meta->overflow_start + i, meta->overflow_id, i,
		           bytes->data + offset, Min(PAGE_CAPACITY, bytes->len - offset));
	}
}

void
directory_commit(Directory *directory)
{
	StringInfoData bytes;
	GenericXLogState *record;
	size_t inline_bytes;
	Buffer buffer;
	Page page;

	initStringInfo(&bytes);
	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		appendBinaryStringInfo(&bytes, (const char *) &run->entry, sizeof(RunEntry));
		if (run->entry.extent_count > 0)
			appendBinaryStringInfo(&bytes, (const char *) run->extents,
			                       (int) (run->entry.extent_count * sizeof(Extent)));
	}
	directory->meta.directory_bytes = bytes.len;
	inline_bytes = Min((size_t) bytes.len, INLINE_CAPACITY);
	write_overflow(directory, &bytes);

	buffer = page_pin(directory->index, META_BLOCK);
	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	record = GenericXLogStart(directory->index);
	page = GenericXLogRegisterBuffer(record, buffer, 0);
	memcpy(page_content(page), &directory->meta, sizeof(Meta));
	memcpy(page_content(page) + sizeof(Meta), bytes.data, inline_bytes);
	page_set_used(page, sizeof(Meta) + inline_bytes);
	GenericXLogFinish(record);
	UnlockReleaseBuffer(buffer);
	pfree(bytes.data);
	store_unlock(directory->index, LOCK_DIRECTORY, 0);
}

void
directory_cancel(Directory *directory)
{
	store_unlock(directory->index, LOCK_DIRECTORY, 0);
}
