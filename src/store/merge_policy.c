/*
 * merge_policy.c
 *	  Size-tiered merging, which rewrites each row once for every fourfold growth of the index; and
 *	  eager merging, which does twice the work to leave half the segments.
 */
#include "postgres.h"

#include "kernel/bytes.h"
#include "store/merge_policy.h"

#define TIER_WIDTH 4
#define LOWEST_TIER_WEIGHT (32 * 1024)
#define TIER_COUNT 32
#define ANY_TIER (-1)

/* Eagerly, a segment takes in the lighter ones once it is at most this many times their sum. */
#define EAGER_RATIO 2

/* VACUUM rewrites a segment once one row in this many is dead. */
#define DEAD_SHARE 5

static int
tier_of(const RunEntry *entry)
{
	double live = (double) entry->weight * (entry->rows - entry->dead_rows) / entry->rows;

	return bit_width((uint64) (live / LOWEST_TIER_WEIGHT) >> 1) / 2;
}

static int
compare_weights(const ListCell *a, const ListCell *b)
{
	uint64 first = ((const Run *) lfirst(a))->entry.weight;
	uint64 second = ((const Run *) lfirst(b))->entry.weight;

	return first < second ? -1 : first > second;
}

/* As many of a tier's segments as fit, lightest first. *members gets the size of the tier. */
static List *
fill(List *by_weight, int tier, uint64 max_weight, int *members)
{
	List *chosen = NIL;
	ListCell *cell;

	*members = 0;
	foreach (cell, by_weight)
	{
		Run *run = lfirst(cell);

		if (tier != ANY_TIER && tier_of(&run->entry) != tier)
			continue;
		++*members;
		if (run->entry.weight <= max_weight)
		{
			max_weight -= run->entry.weight;
			chosen = lappend(chosen, run);
		}
	}
	return chosen;
}

static List *
choose_eagerly(List *by_weight, uint64 max_weight)
{
	uint64 lighter = 0;
	int count = 0;
	ListCell *cell;

	foreach (cell, by_weight)
	{
		uint64 weight = ((const Run *) lfirst(cell))->entry.weight;

		if (lighter + weight > max_weight)
			break;
		if (lighter > 0 && weight <= Max(lighter * EAGER_RATIO, LOWEST_TIER_WEIGHT))
			count = foreach_current_index(cell) + 1;
		lighter += weight;
	}
	return list_truncate(list_copy(by_weight), count);
}

static List *
choose_merge(List *by_weight, Maintainer maintainer, bool is_eager, uint64 max_weight)
{
	int members;

	if (maintainer == MAINTAINER_COMPACT)
	{
		List *chosen = fill(by_weight, ANY_TIER, max_weight, &members);

		return list_length(chosen) > 1 ? chosen : NIL;
	}
	if (is_eager)
		return choose_eagerly(by_weight, max_weight);
	for (int tier = 0; tier < TIER_COUNT; tier++)
	{
		List *chosen = fill(by_weight, tier, max_weight, &members);

		if (members >= TIER_WIDTH &&
		    list_length(chosen) >= (maintainer == MAINTAINER_INSERT ? TIER_WIDTH : 2))
			return chosen;
	}
	return NIL;
}

List *
merge_policy_choose(List *segments, Maintainer maintainer, bool is_eager, uint64 max_weight,
                    uint64 max_alone)
{
	List *by_weight = list_copy(segments);
	List *chosen;
	List *ordered = NIL;
	ListCell *cell;

	list_sort(by_weight, compare_weights);
	chosen = choose_merge(by_weight, maintainer, is_eager, max_weight);
	foreach (cell, segments)
	{
		Run *run = lfirst(cell);
		uint32 tolerated = maintainer == MAINTAINER_COMPACT ? 0 : run->entry.rows / DEAD_SHARE;

		if (list_member_ptr(chosen, run))
			ordered = lappend(ordered, run);
		else if (chosen == NIL && maintainer != MAINTAINER_INSERT &&
		         run->entry.dead_rows > tolerated && run->entry.weight <= max_alone)
			return list_make1(run);
	}
	return ordered;
}
