/*
 * segment_merge.h
 *	  Merges the postings of whole segments, key by key.
 */
#ifndef SIEVE_INDEX_SIEVE_BUILD_SEGMENT_MERGE_H
#define SIEVE_INDEX_SIEVE_BUILD_SEGMENT_MERGE_H

#include "index/sieve/build/key_writer.h"
#include "store/renumber.h"

typedef struct MergeSource
{
	Vocabulary *vocabulary;
	uint32 first_row; /* in the new segment */
	Renumbering renumbering;
} MergeSource;

/* Takes a List of MergeSource, in the order of their rows. */
extern void segments_merge(List *sources, KeyWriter *keys);

#endif
