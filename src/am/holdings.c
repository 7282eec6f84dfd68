/*
 * holdings.c
 *	  Opens every leaf of a target, and keeps its segments.
 */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "am/assembly.h"
#include "am/holdings.h"

typedef struct Loose
{
	Reading reading; /* first, so that a Reading is also its Loose */
	Assembly *assembly;
} Loose;

static void
add_loose_row(Reading *reading, ItemPointerData tid, const struct varlena *value)
{
	if (visibility_sees(reading->visibility, tid, true))
		assembly_add(((Loose *) reading)->assembly, &tid, value);
}

static void
add_holding(Holdings *holdings, Leaf *leaf, Segment *segment, Visibility *visibility)
{
	Holding *holding = palloc(sizeof(Holding));

	*holding = (Holding){sight_create(segment, visibility), leaf};
	holdings->items = lappend(holdings->items, holding);
}

static void
open_leaf(Holdings *holdings, Leaf *leaf)
{
	Loose loose = {.reading = {.visit_value = add_loose_row},
	               .assembly = assembly_begin_in_memory(leaf->index)};
	View *view;
	ListCell *cell;

	leaf_begin_reading(leaf, holdings->snapshot);
	view = leaf->visibility->view;
	for (size_t i = 0; view != NULL && i < view->directory->runs.count; i++)
		if (view->directory->runs.items[i].entry.state == RUN_SEGMENT)
			add_holding(holdings, leaf, segment_open(view, &view->directory->runs.items[i]),
			            leaf->visibility);
	reading_visit_leaf(&loose.reading, leaf);
	foreach (cell, assembly_finish_in_memory(loose.assembly))
		add_holding(holdings, leaf, lfirst(cell), NULL);
}

Holdings *
holdings_open(Target *target)
{
	Holdings *holdings = palloc(sizeof(Holdings));
	ListCell *cell;

	*holdings = (Holdings){target, RegisterSnapshot(GetActiveSnapshot()), NIL};
	foreach (cell, target->leaves)
		open_leaf(holdings, lfirst(cell));
	return holdings;
}

void
holdings_close(Holdings *holdings)
{
	ListCell *cell;

	foreach (cell, holdings->items)
		segment_release(((Holding *) lfirst(cell))->sight.segment);
	foreach (cell, holdings->target->leaves)
		leaf_end_reading(lfirst(cell));
	UnregisterSnapshot(holdings->snapshot);
	target_close(holdings->target);
}
