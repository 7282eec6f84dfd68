/*
 * visibility.h
 *	  Whether a snapshot sees the row that an index entry names.
 *
 * The visibility map is right about a row only if its TID has not been freed since the view was
 * opened. VACUUM counts each sweep of the index on the metapage before it frees any TID, so the
 * map is believed while that count, read after the map, is still the view's.
 */
#ifndef SIEVE_AM_SCAN_VISIBILITY_H
#define SIEVE_AM_SCAN_VISIBILITY_H

#include "access/tableam.h"

#include "store/segment.h"

typedef struct Visibility
{
	Relation table;
	Snapshot snapshot;
	View *view;
	Buffer map;
	BlockNumber all_visible_block; /* the last block that was found all-visible */
	bool has_counted;
	bool all_visible; /* by that count of the whole map */
	IndexFetchTableData *fetch;
	TupleTableSlot *slot;
	uint64 fetches;
} Visibility;

/* The view is NULL if the TIDs do not come from one. */
extern Visibility *visibility_begin(Relation table, Snapshot snapshot, View *view);
extern void visibility_end(Visibility *visibility);

/*
 * Whether every row of a block that has been read from the view so far, or is in a segment, is
 * visible.
 */
extern bool visibility_block_is_all_visible(Visibility *visibility, BlockNumber block);

/* The same for every row that is in a segment. */
extern bool visibility_table_is_all_visible(Visibility *visibility);

/* The same for the rows of a segment's zone, if that can be told from its range of blocks. */
extern bool visibility_zone_is_all_visible(Visibility *visibility, Segment *segment, uint32 zone);

/* Takes a bit for each of a segment's rows, and clears those of the rows that cannot be seen. */
extern void visibility_clear_hidden(Visibility *visibility, Segment *segment, uint64 *rows);

/* Looks in the table. If the row is visible, *tid becomes its ctid. */
extern bool visibility_fetch(Visibility *visibility, ItemPointer tid);

/*
 * A log can have grown since the view was opened, so what was learned about a block earlier
 * says nothing about a pending row in it.
 */
static inline bool
visibility_sees(Visibility *visibility, ItemPointerData tid, bool pending)
{
	BlockNumber block = ItemPointerGetBlockNumber(&tid);

	return (block == visibility->all_visible_block && !pending) ||
	       visibility_block_is_all_visible(visibility, block) || visibility_fetch(visibility, &tid);
}

#endif
