/*
 * visibility.c
 *	  Asks the visibility map, and failing that the table.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/visibilitymap.h"
#include "executor/tuptable.h"

#include "am/visibility.h"

Visibility *
visibility_begin(Relation table, Snapshot snapshot, View *view)
{
	Visibility *visibility = palloc(sizeof(Visibility));

	*visibility = (Visibility){.table = table,
	                           .snapshot = snapshot,
	                           .view = view,
	                           .vouched = InvalidBlockNumber,
	                           .fetch = table_index_fetch_begin(table),
	                           .slot = table_slot_create(table, NULL)};
	return visibility;
}

void
visibility_end(Visibility *visibility)
{
	if (BufferIsValid(visibility->map))
		ReleaseBuffer(visibility->map);
	ExecDropSingleTupleTableSlot(visibility->slot);
	table_index_fetch_end(visibility->fetch);
}

bool
visibility_vouches(Visibility *visibility, BlockNumber block)
{
	if (visibility->view == NULL || !VM_ALL_VISIBLE(visibility->table, block, &visibility->map) ||
	    view_has_been_swept(visibility->view))
		return false;
	visibility->vouched = block;
	return true;
}

/* The size is taken last, so that a new page cannot stand in for one that is not all-visible. */
bool
visibility_vouches_for_all(Visibility *visibility)
{
	BlockNumber visible;

	if (!visibility->has_counted && visibility->view != NULL)
	{
		visibilitymap_count(visibility->table, &visible, NULL);
		visibility->all_visible = visible == RelationGetNumberOfBlocks(visibility->table) &&
		                          !view_has_been_swept(visibility->view);
	}
	visibility->has_counted = true;
	return visibility->all_visible;
}

bool
visibility_fetch(Visibility *visibility, ItemPointer tid)
{
	bool again = false;

	if (visibility->view != NULL)
		view_check_tid(visibility->view, visibility->table, *tid);
	return table_index_fetch_tuple(visibility->fetch, tid, visibility->snapshot, visibility->slot,
	                               &again, NULL);
}

bool
visibility_row_is_gone(Relation table, ItemPointerData tid)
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
