/*
 * segment_set.c
 *	  Opens every leaf of an index, and keeps its segments.
 */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "am/functions/segment_set.h"
#include "am/write/segment_builder.h"

typedef struct PendingVisitor
{
	IndexVisitor visitor; /* first, so that a Reading is also its PendingVisitor */
	SegmentBuilder *builder;
} PendingVisitor;

static void
add_pending_row(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value)
{
	if (visibility_sees(visitor->visibility, tid, true))
		segment_builder_add(((PendingVisitor *) visitor)->builder,
		                    (PendingRow){.tid = tid, .value = value});
}

static void
add_segment(SegmentSet *segment_set, Leaf *leaf, Segment *segment, Visibility *visibility)
{
	OpenSegment *member = palloc(sizeof(OpenSegment));

	*member = (OpenSegment){visibility_cache_create(segment, visibility), leaf};
	segment_set->items = lappend(segment_set->items, member);
}

static void
open_leaf(SegmentSet *segment_set, Leaf *leaf)
{
	PendingVisitor pending = {.visitor = {.visit_value = add_pending_row},
	                          .builder = segment_builder_begin_in_memory(leaf->index)};
	View *view;
	ListCell *cell;

	leaf_begin_visit(leaf, segment_set->snapshot);
	view = leaf->visibility->view;
	for (size_t i = 0; view != NULL && i < view->directory->runs.count; i++)
		if (view->directory->runs.items[i].entry.state == RUN_SEGMENT)
			add_segment(segment_set, leaf, segment_open(view, &view->directory->runs.items[i]),
			            leaf->visibility);
	index_visitor_visit_leaf(&pending.visitor, leaf);
	foreach (cell, segment_builder_finish_in_memory(pending.builder))
		add_segment(segment_set, leaf, lfirst(cell), NULL);
}

SegmentSet *
segment_set_open(IndexArgument *argument)
{
	SegmentSet *segment_set = palloc(sizeof(SegmentSet));
	ListCell *cell;

	*segment_set = (SegmentSet){argument, RegisterSnapshot(GetActiveSnapshot()), NIL};
	foreach (cell, argument->leaves.items)
		open_leaf(segment_set, lfirst(cell));
	return segment_set;
}

void
segment_set_close(SegmentSet *segment_set)
{
	ListCell *cell;

	foreach (cell, segment_set->items)
		segment_release(((OpenSegment *) lfirst(cell))->visibility_cache.segment);
	foreach (cell, segment_set->argument->leaves.items)
		leaf_end_visit(lfirst(cell));
	UnregisterSnapshot(segment_set->snapshot);
}
