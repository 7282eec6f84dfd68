/*
 * visibility.c
 *	  Asks the visibility map, and failing that the table.
 */
#include "postgres.h"

#include "access/visibilitymap.h"
#include "executor/tuptable.h"

#include "am/scan/visibility.h"

Visibility *
visibility_begin(Relation table, Snapshot snapshot, View *view)
{
	Visibility *visibility = palloc(sizeof(Visibility));

	*visibility = (Visibility){.table = table,
	                           .snapshot = snapshot,
	                           .view = view,
	                           .all_visible_block = InvalidBlockNumber,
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
visibility_block_is_all_visible(Visibility *visibility, BlockNumber block)
{
	if (visibility->view == NULL || !VM_ALL_VISIBLE(visibility->table, block, &visibility->map) ||
	    view_has_been_swept(visibility->view))
		return false;
	visibility->all_visible_block = block;
	return true;
}

/* The size is taken last, so that a new page cannot stand in for one that is not all-visible. */
bool
visibility_table_is_all_visible(Visibility *visibility)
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
