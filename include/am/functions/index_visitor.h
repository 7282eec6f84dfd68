/*
 * index_visitor.h
 *	  Goes through what an index holds, for an SQL function that answers for a snapshot.
 */
#ifndef SIEVE_AM_FUNCTIONS_INDEX_VISITOR_H
#define SIEVE_AM_FUNCTIONS_INDEX_VISITOR_H

#include "am/functions/index_function.h"

typedef struct IndexVisitor IndexVisitor;

struct IndexVisitor
{
	/*
	 * Set by the caller. The callbacks run in a memory context that is then reset. Either can be
	 * NULL.
	 */
	void (*visit_segment)(IndexVisitor *visitor, Segment *segment);

	/* For a row in no segment. Like a segment's rows, it may be invisible. */
	void (*visit_value)(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value);
	bool done;

	/* The index being read. */
	const Format *format;
	Leaf *leaf;
	Visibility *visibility;
};

/* Visits every leaf of the index with the active snapshot, until done is set. */
extern void index_visitor_run(IndexVisitor *visitor, IndexArgument *argument);

/* The steps of that for one leaf. Its view is NULL if the table has to be read instead. */
extern void leaf_begin_visit(Leaf *leaf, Snapshot snapshot);
extern void index_visitor_visit_leaf(IndexVisitor *visitor, Leaf *leaf);
extern void leaf_end_visit(Leaf *leaf);

/* Whether the index has the right value for each row that the current snapshots can see. */
extern bool index_serves_snapshot(Relation index);

/* Gives the callback each row that the snapshot sees and the index should hold. */
extern void scan_table_for_index(Leaf *leaf, Snapshot snapshot, IndexBuildCallback callback,
                                 void *state);

#endif
