/*
 * segment_builder.h
 *	  Makes segments of rows, for builds, flushes and merges alike.
 */
#ifndef SIEVE_AM_WRITE_SEGMENT_BUILDER_H
#define SIEVE_AM_WRITE_SEGMENT_BUILDER_H

#include "am/format.h"
#include "store/pending.h"

typedef struct SegmentBuilder SegmentBuilder;

/* The bytes of maintenance_work_mem, or of its autovacuum counterpart. */
extern size_t segment_builder_memory(void);

/* About the most rows that a merge has memory for. Only filter columns set such a limit. */
extern double segment_builder_max_rows(Relation index);

/* What pg_stat_progress_create_index shows, after the server's own "initializing". */
typedef enum BuildPhase
{
	BUILD_SCANNING = 2,
	BUILD_WRITING,
	BUILD_WAITING
} BuildPhase;

/* For a new index: each segment is published when it is done. */
extern SegmentBuilder *segment_builder_begin_build(Relation index, size_t memory);

/* The new segments will take the place of a list of claimed Runs, all at once. */
extern SegmentBuilder *segment_builder_begin(Relation index, List *replaced);

/* Adds a row, starting another segment when one is full. The value may be toasted. */
extern void segment_builder_add(SegmentBuilder *builder, PendingRow row);

/* The same for what a scan of the table has computed. */
extern void segment_builder_add_values(SegmentBuilder *builder, ItemPointerData tid,
                                       const Datum *values, const bool *nulls);

/* Adds a segment's live rows. The caller has seen to it that they fit. */
extern void segment_builder_absorb(SegmentBuilder *builder, Segment *segment);

/* Returns the rows of the new segments. */
extern uint64 segment_builder_finish(SegmentBuilder *builder);

/* Makes segments in the current memory context, and in the end gives a List of them, open. */
extern SegmentBuilder *segment_builder_begin_in_memory(Relation index);
extern List *segment_builder_finish_in_memory(SegmentBuilder *builder);

#endif
