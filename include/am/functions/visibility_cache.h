/*
 * visibility_cache.h
 *	  Which rows of one segment a snapshot sees, each worked out once and only when asked.
 */
#ifndef SIEVE_AM_FUNCTIONS_VISIBILITY_CACHE_H
#define SIEVE_AM_FUNCTIONS_VISIBILITY_CACHE_H

#include "am/scan/visibility.h"
#include "store/segment.h"

typedef struct VisibilityCache
{
	Segment *segment;
	Visibility *visibility; /* NULL if the segment was made of visible rows */
	uint64 *known;          /* a bit for each row */
	uint64 *hidden;
} VisibilityCache;

extern VisibilityCache visibility_cache_create(Segment *segment, Visibility *visibility);
extern bool visibility_cache_sees(VisibilityCache *cache, uint32 row);

/* Lets the visibility map settle what it can, and returns how many rows it leaves in doubt. */
extern uint32 visibility_cache_survey(VisibilityCache *cache);

/* After a survey: the first hidden row from one on, or else the number of rows. */
extern uint32 visibility_cache_next_hidden(VisibilityCache *cache, uint32 from);

#endif
