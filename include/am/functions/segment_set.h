/*
 * segment_set.h
 *	  All that an index holds for the active snapshot, as segments that are open at the same time.
 *
 * The visible rows that are in no segment are made into segments in memory.
 */
#ifndef SIEVE_AM_FUNCTIONS_SEGMENT_SET_H
#define SIEVE_AM_FUNCTIONS_SEGMENT_SET_H

#include "am/functions/index_visitor.h"
#include "am/functions/visibility_cache.h"

typedef struct OpenSegment
{
	VisibilityCache visibility_cache; /* release its segment after each use, or the pins add up */
	Leaf *leaf;
} OpenSegment;

typedef struct SegmentSet
{
	IndexArgument *argument;
	Snapshot snapshot;
	List *items;
} SegmentSet;

extern SegmentSet *segment_set_open(IndexArgument *argument);
extern void segment_set_close(SegmentSet *segment_set);

#endif
