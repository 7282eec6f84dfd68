/*
 * reading.h
 *	  Goes through what an index holds, for an SQL function that answers for a snapshot.
 */
#ifndef SIEVE_AM_READING_H
#define SIEVE_AM_READING_H

#include "am/target.h"
#include "am/visibility.h"

typedef struct Reading Reading;

struct Reading
{
	/* Set by the caller. The callbacks run in a memory context that is then reset. */
	void (*visit_segment)(Reading *reading, Segment *segment);

	/* For a row in no segment. Like a segment's rows, it may be invisible. Can be NULL. */
	void (*visit_value)(Reading *reading, ItemPointerData tid, const struct varlena *value);
	bool done;

	/* The index being read. */
	const Format *format;
	Leaf *leaf;
	Visibility *visibility;
};

/* Visits every leaf of the target with the active snapshot, until done is set. */
extern void reading_run(Reading *reading, Target *target);

/* Whether the index has the right value for each row that the current snapshots can see. */
extern bool index_serves_snapshot(Relation index);

/* Gives the callback each row that the snapshot sees and the index should hold. */
extern void scan_table_for_index(Leaf *leaf, Snapshot snapshot, IndexBuildCallback callback,
                                 void *state);

#endif
