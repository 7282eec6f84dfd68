/*
 * reading.h
 *	  Goes through what an index holds, for an SQL function that answers for a snapshot.
 */
#ifndef SIEVE_AM_READING_H
#define SIEVE_AM_READING_H

#include "am/target.h"

typedef struct Reading Reading;

struct Reading
{
	/*
	 * Set by the caller. The callbacks run in a memory context that is then reset. Either can be
	 * NULL.
	 */
	void (*visit_segment)(Reading *reading, Segment *segment);

	/* For a row in no segment. Like a segment's rows, it may be invisible. */
	void (*visit_value)(Reading *reading, ItemPointerData tid, const struct varlena *value);
	bool done;

	/* The index being read. */
	const Format *format;
	Leaf *leaf;
	Visibility *visibility;
};

/* Visits every leaf of the target with the active snapshot, until done is set. */
extern void reading_run(Reading *reading, Target *target);

/* The steps of that for one leaf. Its view is NULL if the table has to be read instead. */
extern void leaf_begin_reading(Leaf *leaf, Snapshot snapshot);
extern void reading_visit_leaf(Reading *reading, Leaf *leaf);
extern void leaf_end_reading(Leaf *leaf);

/* Whether the index has the right value for each row that the current snapshots can see. */
extern bool index_serves_snapshot(Relation index);

/* Gives the callback each row that the snapshot sees and the index should hold. */
extern void scan_table_for_index(Leaf *leaf, Snapshot snapshot, IndexBuildCallback callback,
                                 void *state);

#endif
