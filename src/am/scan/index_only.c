/*
 * index_only.c
 *	  Forms each tuple of an index-only scan in one buffer.
 */
#include "postgres.h"

#include "access/htup_details.h"

#include "am/scan/index_only.h"

IndexOnly *
index_only_begin(Visibility *visibility)
{
	IndexOnly *only = palloc0(sizeof(IndexOnly));

	only->index = visibility->view->index;
	only->visibility = visibility;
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

/*
 * The executor takes any TID on an all-visible page for a row, and VACUUM may free this one and
 * mark its page at any moment. So only rows that are known to be visible are handed over.
 */
bool
index_only_take(IndexOnly *only, Search *search, const Match *match)
{
	Datum values[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];

	if (!visibility_sees(only->visibility, match->tid, match->pending))
		return false;

	if (RelationGetNumberOfAttributes(only->index) == 1)
		form_text_tuple(only, only->holds_texts ? search_text(search) : (Slice){NULL, 0});
	else
	{
		search_values(search, PG_UINT32_MAX, values, nulls);
		form_tuple(only, values, nulls);
	}
	return true;
}
