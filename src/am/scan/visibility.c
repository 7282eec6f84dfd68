/*
 * visibility.c
 *	  Asks the visibility map, and failing that the table.
 */
#include "postgres.h"

#include "access/visibilitymap.h"
#include "executor/tuptable.h"
#include "miscadmin.h"

#include "am/scan/visibility.h"

/* As the server lays out a page of the visibility map. */
#define BLOCKS_PER_MAP_BYTE (BITS_PER_BYTE / BITS_PER_HEAPBLOCK)
#define BLOCKS_PER_MAP_PAGE ((BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * BLOCKS_PER_MAP_BYTE)
#define ALL_VISIBLE_BYTE 0x55

/* Rows that were put in free space can lie far apart, with other rows' blocks between them. */
#define MAX_ZONE_BLOCKS 1024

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

/* Reads the map a byte at a time where it can. */
static bool
blocks_are_marked(Visibility *visibility, BlockNumber block, BlockNumber last)
{
	while (block <= last)
	{
		const volatile uint8 *map;

		if (!VM_ALL_VISIBLE(visibility->table, block, &visibility->map))
			return false;
		map = (const uint8 *) PageGetContents(BufferGetPage(visibility->map));
		for (block++; block <= last && block % BLOCKS_PER_MAP_PAGE != 0;)
		{
			uint8 bits = map[block % BLOCKS_PER_MAP_PAGE / BLOCKS_PER_MAP_BYTE];
			uint32 within = block % BLOCKS_PER_MAP_BYTE;

			if ((bits & ALL_VISIBLE_BYTE) == ALL_VISIBLE_BYTE)
				block += BLOCKS_PER_MAP_BYTE - within;
			else if (bits >> within * BITS_PER_HEAPBLOCK & VISIBILITYMAP_ALL_VISIBLE)
				block++;
			else
				return false;
		}
	}
	return true;
}

bool
visibility_zone_is_all_visible(Visibility *visibility, Segment *segment, uint32 number)
{
	Zone zone;

	stream_read(&segment->streams[STREAM_ZONES], (uint64) number * sizeof(Zone), sizeof(Zone),
	            &zone);
	return zone.last_block - zone.first_block < MAX_ZONE_BLOCKS &&
	       zone.first_block <= zone.last_block &&
	       blocks_are_marked(visibility, zone.first_block, zone.last_block) &&
	       !view_has_been_swept(visibility->view);
}

void
visibility_clear_hidden(Visibility *visibility, Segment *segment, uint64 *rows)
{
	uint32 zones_seen = 0;

	for (uint32 row = 0; (row = bitmap_next(rows, row, segment->rows)) < segment->rows;)
	{
		uint32 end = (uint32) Min(((uint64) row / ZONE_ROWS + 1) * ZONE_ROWS, segment->rows);

		/* To count a page of the map takes about as long as a few zones. */
		if ((visibility->has_counted ||
		     ++zones_seen > 4 * (visibility->table->rd_rel->relpages / BLOCKS_PER_MAP_PAGE + 2)) &&
		    visibility_table_is_all_visible(visibility))
			return;
		CHECK_FOR_INTERRUPTS();
		if (!visibility_zone_is_all_visible(visibility, segment, row / ZONE_ROWS))
			for (; (row = bitmap_next(rows, row, end)) < end; row++)
				if (!visibility_sees(visibility, segment_tid(segment, row), false))
					bitmap_clear(rows, row);
		row = end;
	}
}

bool
visibility_fetch(Visibility *visibility, ItemPointer tid)
{
	bool again = false;

	visibility->fetches++;
	if (visibility->view != NULL)
		view_check_tid(visibility->view, visibility->table, *tid);
	return table_index_fetch_tuple(visibility->fetch, tid, visibility->snapshot, visibility->slot,
	                               &again, NULL);
}
