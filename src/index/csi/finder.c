/*
 * finder.c
 *	  Combines finders. The cheapest part of a conjunction leads, and the rest test its rows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/csi/finder.h"

/* Costs count chunks searched by a probe. Verifying every row of a chunk takes this many. */
#define VERIFYING_COST 16.0

typedef enum FinderKind
{
	FINDER_VERIFIED,
	FINDER_AND,
	FINDER_OR,
	FINDER_NOT,
	FINDER_EITHER
} FinderKind;

struct Finder
{
	FinderKind kind;
	List *children; /* once opened, cheapest first */
	List *probes;   /* likewise */
	Verifier verifier;
	void *state;

	/* For the segment in hand. */
	Reader *reader;
	double cost;
	uint32 reached; /* no row between the last "from" and this one matches */
	bool reached_matches;
	uint32 to; /* the last "to", with its offset */
	uint32 to_offset;
};

static Finder *
finder_create(FinderKind kind, List *children)
{
	Finder *finder = palloc0(sizeof(Finder));

	finder->kind = kind;
	finder->children = children;
	return finder;
}

Finder *
finder_verified(List *probes, Verifier verifier, void *state)
{
	Finder *finder = finder_create(FINDER_VERIFIED, NIL);

	finder->probes = probes;
	finder->verifier = verifier;
	finder->state = state;
	return finder;
}

Finder *
finder_and(List *children)
{
	return list_length(children) == 1 ? linitial(children) : finder_create(FINDER_AND, children);
}

Finder *
finder_or(List *children)
{
	return list_length(children) == 1 ? linitial(children) : finder_create(FINDER_OR, children);
}

Finder *
finder_not(Finder *child)
{
	return finder_create(FINDER_NOT, list_make1(child));
}

Finder *
finder_either(Finder *first, Finder *second)
{
	return finder_create(FINDER_EITHER, list_make2(first, second));
}

static int
compare_finders(const ListCell *a, const ListCell *b)
{
	double first = ((const Finder *) lfirst(a))->cost;
	double second = ((const Finder *) lfirst(b))->cost;

	return first < second ? -1 : first > second;
}

static int
compare_probes(const ListCell *a, const ListCell *b)
{
	const Probe *first = lfirst(a);
	const Probe *second = lfirst(b);

	if (first->candidate_count != second->candidate_count)
		return first->candidate_count < second->candidate_count ? -1 : 1;
	return (int) second->key_length - (int) first->key_length;
}

static double
estimate_cost(const Finder *finder)
{
	double every_row = VERIFYING_COST * finder->reader->chunks;
	double sum = 0;
	ListCell *cell;

	if (finder->kind == FINDER_VERIFIED)
		return finder->probes != NIL ? ((const Probe *) linitial(finder->probes))->candidate_count
		                             : every_row;
	if (finder->kind == FINDER_AND || finder->kind == FINDER_EITHER)
		return finder->children != NIL ? ((const Finder *) linitial(finder->children))->cost
		                               : every_row;
	foreach (cell, finder->children)
		sum += ((const Finder *) lfirst(cell))->cost;
	return finder->kind == FINDER_NOT ? sum + finder->reader->chunks : sum;
}

void
finder_open(Finder *finder, Reader *reader)
{
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	foreach (cell, finder->children)
		finder_open(lfirst(cell), reader);
	foreach (cell, finder->probes)
		probe_open(lfirst(cell), reader);
	list_sort(finder->children, compare_finders);
	list_sort(finder->probes, compare_probes);
	finder->reader = reader;
	finder->cost = estimate_cost(finder);
	finder->reached = finder->to = finder->to_offset = 0;
	finder->reached_matches = false;
}

static uint32
next_by_row(Finder *finder, uint32 row, uint32 to)
{
	for (; row < to; row++)
	{
		Span span = texts_row_span(finder->reader->segment, row);
		Hit hit = {.row = span, .offset = span.start, .resume = span.end};

		CHECK_FOR_INTERRUPTS();
		if (finder->verifier(finder->state, finder->reader, &hit))
			break;
	}
	return row;
}

static inline bool
other_probes_allow(const Finder *finder, Span row)
{
	for (int i = 1; i < list_length(finder->probes); i++)
		if (!probe_may_start_in(list_nth(finder->probes, i), row))
			return false;
	return true;
}

static uint32
next_by_probe(Finder *finder, uint32 from, uint32 to)
{
	uint32 row = from;
	Reader *reader = finder->reader;
	Hit hit = {.row = {0, 0}};
	Span left;

	if (finder->to != to)
	{
		finder->to = to;
		finder->to_offset = texts_row_start(reader->segment, to);
		segment_require(reader->segment, finder->to_offset < reader->text->length,
		                "a row starts past the end of the text");
	}
	for (left = (Span){texts_row_start(reader->segment, row), finder->to_offset};
	     left.start < left.end;)
	{
		CHECK_FOR_INTERRUPTS();
		hit.offset = probe_next(linitial(finder->probes), left, &hit.is_literal);
		if (hit.offset == left.end)
			break;
		if (hit.offset >= hit.row.end)
		{
			row = texts_locate(reader->segment, hit.offset, row, &hit.row);
			left.start = hit.row.end;
			if (!other_probes_allow(finder, hit.row))
				continue;
		}
		hit.resume = hit.row.end;
		if (finder->verifier(finder->state, reader, &hit))
			return Min(Max(row, from), to);
		left.start = Max(hit.resume, hit.offset + 1);
	}
	return to;
}

static uint32
next_of_all(Finder *finder, uint32 row, uint32 to)
{
	int count = list_length(finder->children);

	for (; count > 0 && (row = finder_next(linitial(finder->children), row, to)) < to; row++)
	{
		int agreed = 1;

		while (agreed < count &&
		       finder_next(list_nth(finder->children, agreed), row, row + 1) == row)
			agreed++;
		if (agreed == count)
			break;
	}
	return row;
}

static uint32
find_next(Finder *finder, uint32 row, uint32 to)
{
	ListCell *cell;

	switch (finder->kind)
	{
		case FINDER_VERIFIED:
			return finder->probes != NIL ? next_by_probe(finder, row, to)
			                             : next_by_row(finder, row, to);
		case FINDER_AND:
			return next_of_all(finder, row, to);
		case FINDER_OR:
			foreach (cell, finder->children)
				to = finder_next(lfirst(cell), row, to);
			return to;
		case FINDER_NOT:
			while (row < to && finder_next(linitial(finder->children), row, to) == row)
				row++;
			return row;
		case FINDER_EITHER:
			return finder_next(linitial(finder->children), row, to);
	}
	pg_unreachable();
}

uint32
finder_next(Finder *finder, uint32 from, uint32 to)
{
	if (from <= finder->reached && finder->reached_matches)
		return Min(finder->reached, to);
	from = Max(from, finder->reached);
	if (from >= to)
		return to;
	finder->reached = find_next(finder, from, to);
	finder->reached_matches = finder->reached < to;
	return finder->reached;
}
