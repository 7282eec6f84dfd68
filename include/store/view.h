/*
 * view.h
 *	  The runs that an index had at one moment, readable for as long as the view is open.
 *
 * A view that is opened after a snapshot was taken has every row that the snapshot can see. It
 * may also name a TID that VACUUM has since freed, but the snapshot cannot see a row put there.
 *
 * On a primary, the view's epoch lock keeps its pages from being reused. WAL replay honours no
 * such lock, so on a standby every page is copied under its buffer lock and its stamp checked.
 * A wrong stamp there means that the view is *overtaken*. That raises a serialization failure,
 * with no lock held and no other page pinned than the metapage, so that a caller can catch it and
 * start again in a new view.
 */
#ifndef SIEVE_STORE_VIEW_H
#define SIEVE_STORE_VIEW_H

#include "utils/snapshot.h"

#include "store/directory.h"

typedef struct View
{
	Relation index;
	Snapshot snapshot; /* NULL if the rows are not read for one */
	Directory *directory;
	Buffer meta;              /* pinned */
	List *pages;              /* instead of the index's, for a segment that is only in memory */
	BlockNumber table_blocks; /* as last seen */
	bool on_standby;
} View;

/* The view's reads raise "snapshot too old" where old_snapshot_threshold calls for it. */
extern View *view_open(Relation index, Snapshot snapshot);
extern void view_close(View *view);

/* Whether a view has been overtaken since this was last asked. */
extern bool view_take_overtaken(void);

/* Whether VACUUM may have freed any TID that the view takes for live. */
extern bool view_has_been_swept(const View *view);

/* Raises index_corrupted unless the table has the block that a TID names. */
extern void view_check_tid(View *view, Relation table, ItemPointerData tid);

/* Copies a page's content to a buffer of PAGE_CAPACITY bytes, and returns its length. */
extern size_t view_copy_page(View *view, const Run *run, uint32 ordinal, char *content);

/* Pins a page that never changes, to be read with no lock. Not for use on a standby. */
extern Buffer view_pin_page(View *view, const Run *run, uint32 ordinal);

#endif
