/*
 * index_only.c
 *	  Forms each tuple in one buffer, from the index, or if need be from the table.
 *
 * A format that holds no texts is scanned this way only where the plan needs the searched value for
 * nothing but the scan's own conditions. So that is NULL, unless the executor is to recheck them.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/index.h"
#include "executor/executor.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "am/scan/index_only.h"

IndexOnly *
index_only_begin(IndexScanDesc scan, View *view)
{
	IndexOnly *only = palloc0(sizeof(IndexOnly));

	only->index = scan->indexRelation;
	only->visibility = visibility_begin(scan->heapRelation, scan->xs_snapshot, view);
	only->holds_texts = format_of(only->index)->holds_texts;
	vector_init(&only->bytes);
	return only;
}

/* heap_form_tuple() would allocate for each row. */
static void
form_tuple(IndexOnly *only, Datum *values, bool *nulls)
{
	TupleDesc description = RelationGetDescr(only->index);
	size_t header_size = MAXALIGN(SizeofHeapTupleHeader + BITMAPLEN(description->natts));
	size_t data_size = heap_compute_data_size(description, values, nulls);
	char *bytes = (char *) vector_reserve(&only->bytes, header_size + data_size);
	HeapTupleHeader header = memset(bytes, 0, header_size);

	HeapTupleHeaderSetNatts(header, description->natts);
	header->t_hoff = header_size;

	/* Padding has to be zero. The first column has none before it. */
	if (description->natts > 1)
		memset(bytes + header_size, 0, data_size);
	heap_fill_tuple(description, values, nulls, bytes + header_size, data_size, &header->t_infomask,
	                header->t_bits);
	only->tuple = (HeapTupleData){.t_len = (uint32) (header_size + data_size), .t_data = header};
}

/* The same for an index of one column, with less work. A tuple with no columns reads as NULL. */
static inline void
form_text_tuple(IndexOnly *only, Slice text)
{
	size_t header_size = MAXALIGN(SizeofHeapTupleHeader);
	size_t size = header_size + VARHDRSZ + text.length;
	char *bytes = (char *) vector_reserve(&only->bytes, size);
	HeapTupleHeader header = memset(bytes, 0, header_size);

	HeapTupleHeaderSetNatts(header, text.bytes != NULL);
	header->t_infomask = HEAP_HASVARWIDTH;
	header->t_hoff = header_size;
	SET_VARSIZE(bytes + header_size, VARHDRSZ + text.length);
	if (text.bytes != NULL)
		memcpy(VARDATA(bytes + header_size), text.bytes, text.length);
	only->tuple = (HeapTupleData){.t_len = (uint32) size, .t_data = header};
}

static bool
take_from_table(IndexOnly *only, ItemPointerData tid)
{
	Datum values[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];
	MemoryContext caller;

	if (!visibility_fetch(only->visibility, &tid))
		return false;
	caller = MemoryContextSwitchTo(GetMemoryChunkContext(only));
	if (only->executor == NULL)
	{
		only->info = BuildIndexInfo(only->index);
		only->executor = CreateExecutorState();
	}
	MemoryContextSwitchTo(caller);
	ResetPerTupleExprContext(only->executor);
	GetPerTupleExprContext(only->executor)->ecxt_scantuple = only->visibility->slot;
	FormIndexDatum(only->info, only->visibility->slot, only->executor, values, nulls);
	form_tuple(only, values, nulls);
	return true;
}

/*
 * The executor takes any TID on an all-visible page for a row, and VACUUM may free this one and
 * mark its page at any moment. So only rows that are known to be visible are handed over.
 */
bool
index_only_take(IndexOnly *only, Search *search, const Match *match)
{
	Datum values[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];

	if (!only->holds_texts && (match->recheck || !IsMVCCSnapshot(only->visibility->snapshot)))
		return take_from_table(only, match->tid);
	if (!visibility_sees(only->visibility, match->tid, match->pending))
		return false;

	if (RelationGetNumberOfAttributes(only->index) == 1)
		form_text_tuple(only, only->holds_texts ? search_text(search) : (Slice){NULL, 0});
	else
	{
		search_values(search, values, nulls);
		form_tuple(only, values, nulls);
	}
	return true;
}

void
index_only_end(IndexOnly *only)
{
	if (only->executor != NULL)
		FreeExecutorState(only->executor);
	visibility_end(only->visibility);
}
