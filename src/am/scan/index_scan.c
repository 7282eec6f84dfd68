/*
 * index_scan.c
 *	  Plain, ordered, index-only and bitmap scans.
 *
 * On a standby, replay can reuse the pages under a scan. The scan then starts again in a new
 * view. A bitmap ignores the repeats; a plain scan remembers what it has returned, and fails
 * only if that has outgrown work_mem.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relscan.h"
#include "access/table.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "am/callbacks.h"
#include "am/scan/index_only.h"
#include "am/scan/index_scan.h"
#include "compat.h"
#include "store/restart.h"

typedef struct ReturnedEntry
{
	ItemPointerData tid;
	char status;
} ReturnedEntry;

#define SH_PREFIX returned
#define SH_ELEMENT_TYPE ReturnedEntry
#define SH_KEY_TYPE ItemPointerData
#define SH_KEY tid
#define SH_HASH_KEY(table, key) hash_bytes((const unsigned char *) &(key), sizeof(ItemPointerData))
#define SH_EQUAL(table, a, b) ItemPointerEquals(&(a), &(b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

#define BITMAP_BATCH 256

typedef struct ScanPrivate
{
	MemoryContext search_memory;
	View *view; /* NULL until the first row is asked for */
	Search *search;
	int restarts_left;
	returned_hash *returned;

	ScanRequest request;
	Match match;
	Visibility *visibility; /* if rows can be given without the table */
	IndexOnly *index_only;  /* or NULL */

	/* For index_scan_want_filters(). */
	uint32 wanted_columns;
	Datum *values;
	bool *nulls;
} ScanPrivate;

IndexScanDesc
am_begin_scan(Relation index, int key_count, int order_count)
{
	IndexScanDesc description = RelationGetIndexScan(index, key_count, order_count);
	ScanPrivate *scan = palloc0(sizeof(ScanPrivate));

	if (index->rd_index->indisexclusion)
		columns_resolve_types(index);
	scan->search_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve scan", ALLOCSET_DEFAULT_SIZES);
	description->xs_orderbyvals = palloc0(order_count * sizeof(Datum));
	description->xs_orderbynulls = palloc0(order_count * sizeof(bool));
	description->opaque = scan;
	description->xs_hitupdesc = RelationGetDescr(index);
	return description;
}

static void
stop_search(ScanPrivate *scan)
{
	if (scan->search != NULL)
		search_end(scan->search);
	if (scan->visibility != NULL)
		visibility_end(scan->visibility);
	if (scan->view != NULL)
		view_close(scan->view);
	scan->search = NULL;
	scan->visibility = NULL;
	scan->index_only = NULL;
	scan->view = NULL;
	MemoryContextReset(scan->search_memory);
}

static void
forget_returned(ScanPrivate *scan)
{
	if (scan->returned != NULL)
		returned_destroy(scan->returned);
	scan->returned = NULL;
}

void
am_rescan(IndexScanDesc description, ScanKey keys, int key_count UNUSED, ScanKey orders,
          int order_count UNUSED)
{
	ScanPrivate *scan = description->opaque;

	stop_search(scan);
	forget_returned(scan);
	scan->restarts_left = MAX_RESTARTS;
	if (keys != NULL && description->numberOfKeys > 0)
		memmove(description->keyData, keys, description->numberOfKeys * sizeof(ScanKeyData));
	if (description->numberOfOrderBys > 1)
		elog(ERROR, "an index scan can be ordered by only one distance");
	if (orders != NULL && description->numberOfOrderBys > 0)
		scan->request.order = (ScanOrder){ORDER_BY_DISTANCE, .distance = *orders};
}

void
index_scan_set_order(IndexScanDesc description, const ScanOrder *order)
{
	((ScanPrivate *) description->opaque)->request.order = *order;
}

void
index_scan_want_filters(IndexScanDesc description, uint32 columns, Datum *values, bool *nulls)
{
	ScanPrivate *scan = description->opaque;

	scan->wanted_columns = columns;
	scan->values = values;
	scan->nulls = nulls;
}

const Match *
index_scan_match(IndexScanDesc description)
{
	return &((ScanPrivate *) description->opaque)->match;
}

bool
index_scan_match_is_all_visible(IndexScanDesc description)
{
	ScanPrivate *scan = description->opaque;
	BlockNumber block = ItemPointerGetBlockNumber(&scan->match.tid);

	return (block == scan->visibility->all_visible_block && !scan->match.pending) ||
	       visibility_block_is_all_visible(scan->visibility, block);
}

void
am_end_scan(IndexScanDesc description)
{
	ScanPrivate *scan = description->opaque;

	stop_search(scan);
	forget_returned(scan);
	MemoryContextDelete(scan->search_memory);
	pfree(scan);
}

static const View *
start_search(IndexScanDesc description)
{
	ScanPrivate *scan = description->opaque;
	MemoryContext caller = MemoryContextSwitchTo(scan->search_memory);

	pgstat_count_index_scan(description->indexRelation);
	scan->request =
		(ScanRequest){description->heapRelation, description->xs_snapshot, description->keyData,
	                  description->numberOfKeys, scan->request.order};
	scan->view = format_open_view(description->indexRelation, description->xs_snapshot);
	scan->search = search_begin(scan->view, &scan->request);
	if (description->xs_want_itup || scan->values != NULL)
		scan->visibility =
			visibility_begin(description->heapRelation, description->xs_snapshot, scan->view);
	if (description->xs_want_itup)
		scan->index_only = index_only_begin(scan->visibility);
	MemoryContextSwitchTo(caller);
	return scan->view;
}

static inline bool
next_in_view(ScanPrivate *scan, Match *match)
{
	while (search_next(scan->search, match))
		if (scan->index_only == NULL || index_only_take(scan->index_only, scan->search, match))
		{
			if (scan->values != NULL)
				search_values(scan->search, scan->wanted_columns, scan->values, scan->nulls);
			return true;
		}
	return false;
}

/* False if replay overtook the view. */
static bool
try_next_on_standby(ScanPrivate *scan, Match *match, bool *found)
{
	MemoryContext caller = CurrentMemoryContext;
	volatile bool succeeded = true;

	view_take_overtaken();
	PG_TRY();
	{
		*found = next_in_view(scan, match);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		if (!view_take_overtaken() || scan->restarts_left-- == 0)
			PG_RE_THROW();
		FlushErrorState();
		succeeded = false;
	}
	PG_END_TRY();
	return succeeded;
}

static inline bool
next_match(IndexScanDesc description, Match *match)
{
	ScanPrivate *scan = description->opaque;
	bool found;

	for (;; stop_search(scan))
	{
		const View *view = scan->view != NULL ? scan->view : start_search(description);

		if (likely(!view->on_standby))
			return next_in_view(scan, match);
		if (try_next_on_standby(scan, match, &found))
			return found;
	}
}

static bool
was_returned(ScanPrivate *scan, ItemPointerData tid)
{
	bool found;

	if (scan->returned == NULL && scan->view->on_standby)
		scan->returned = returned_create(GetMemoryChunkContext(scan), 64, NULL);
	if (likely(scan->returned == NULL))
		return false;
	if (scan->returned->size * sizeof(ReturnedEntry) > (size_t) work_mem * 1024)
	{
		scan->restarts_left = 0;
		return returned_lookup(scan->returned, tid) != NULL;
	}
	returned_insert(scan->returned, tid, &found);
	return found;
}

bool
am_get_tuple(IndexScanDesc description, ScanDirection direction UNUSED)
{
	ScanPrivate *scan = description->opaque;
	Match *match = &scan->match;

	do
		if (!next_match(description, match))
			return false;
	while (was_returned(scan, match->tid));
	description->xs_hitup = description->xs_want_itup ? &scan->index_only->tuple : NULL;
	if (!description->xs_want_itup)
		view_check_tid(scan->view, description->heapRelation, match->tid);
	description->xs_heaptid = match->tid;
	if (description->numberOfOrderBys > 0)
	{
		description->xs_recheckorderby = false;
		description->xs_orderbyvals[0] = Float8GetDatum(match->distance);
		description->xs_orderbynulls[0] = match->distance_is_null;
	}

	/* Only an MVCC snapshot is sure not to see a newer row at a TID that VACUUM has freed. */
	description->xs_recheck = match->recheck || !IsMVCCSnapshot(description->xs_snapshot);
	return true;
}

int64
am_get_bitmap(IndexScanDesc description, TIDBitmap *bitmap)
{
	ScanPrivate *scan = description->opaque;
	Relation table = table_open(description->indexRelation->rd_index->indrelid, NoLock);
	ItemPointerData batch[BITMAP_BATCH];
	int64 total = 0;
	int count = 0;
	Match match;

	for (; next_match(description, &match); total++)
	{
		view_check_tid(scan->view, table, match.tid);
		if (match.recheck)
			tbm_add_tuples(bitmap, &match.tid, 1, true);
		else
			batch[count++] = match.tid;
		if (count == BITMAP_BATCH)
		{
			tbm_add_tuples(bitmap, batch, count, false);
			count = 0;
		}
	}
	tbm_add_tuples(bitmap, batch, count, false);
	stop_search(scan);
	table_close(table, NoLock);
	return total;
}
