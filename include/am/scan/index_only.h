/*
 * index_only.h
 *	  The tuples of an index-only scan.
 */
#ifndef SIEVE_AM_SCAN_INDEX_ONLY_H
#define SIEVE_AM_SCAN_INDEX_ONLY_H

#include "access/relscan.h"

#include "am/scan/view_search.h"
#include "am/scan/visibility.h"

typedef struct IndexOnly
{
	Relation index;
	Visibility *visibility;
	bool holds_texts;
	HeapTupleData tuple;
	ByteVector bytes;
} IndexOnly;

extern IndexOnly *index_only_begin(Visibility *visibility);

/* Makes the tuple for a search's last match. False if the scan cannot see the row. */
extern bool index_only_take(IndexOnly *only, Search *search, const Match *match);

#endif
