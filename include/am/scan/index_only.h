/*
 * index_only.h
 *	  The tuples of an index-only scan.
 */
#ifndef SIEVE_AM_SCAN_INDEX_ONLY_H
#define SIEVE_AM_SCAN_INDEX_ONLY_H

#include "nodes/execnodes.h"

#include "am/scan/view_search.h"
#include "am/scan/visibility.h"

typedef struct IndexOnly
{
	Relation index;
	Visibility *visibility;
	bool holds_texts;
	HeapTupleData tuple;
	ByteVector bytes;

	/* For values that have to come from the table; NULL until then. */
	IndexInfo *info;
	EState *executor;
} IndexOnly;

extern IndexOnly *index_only_begin(IndexScanDesc scan, View *view);

/* Makes the tuple for a search's last match. False if the scan cannot see the row. */
extern bool index_only_take(IndexOnly *only, Search *search, const Match *match);
extern void index_only_end(IndexOnly *only);

#endif
