/*
 * filter.c
 *	  Combines filters. The cheapest part of a conjunction leads, and the rest test its rows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "csi/filter.h"

/* Costs count chunks searched by a probe. Judging every row of a chunk takes this many. */
#define JUDGING_COST 16.0

typedef enum FilterKind
{
	FILTER_JUDGED,
	FILTER_AND,
	FILTER_OR,
	FILTER_NOT,
	FILTER_EITHER
} FilterKind;

struct Filter
{
	FilterKind kind;
	List *children; /* once opened, cheapest first */
	List *probes;   /* likewise */
	Judge judge;
	void *state;

	/* For the segment in hand. */
	Reader *reader;
	double cost;
	uint32 reached; /* no row between the last "from" and this one matches */
	bool reached_matches;
	uint32 to; /* the last "to", with its offset */
	uint32 to_offset;
};

static Filter *
filter_create(FilterKind kind, List *children)
{
	Filter *filter = palloc0(sizeof(Filter));

	filter->kind = kind;
	filter->children = children;
	return filter;
}

Filter *
filter_judged(List *probes, Judge judge, void *state)
{
	Filter *filter = filter_create(FILTER_JUDGED, NIL);

	filter->probes = probes;
	filter->judge = judge;
	filter->state = state;
	return filter;
}

Filter *
filter_and(List *children)
{
	return list_length(children) == 1 ? linitial(children) : filter_create(FILTER_AND, children);
}

Filter *
filter_or(List *children)
{
	return list_length(children) == 1 ? linitial(children) : filter_create(FILTER_OR, children);
}

Filter *
filter_not(Filter *child)
{
	return filter_create(FILTER_NOT, list_make1(child));
}

Filter *
filter_either(Filter *first, Filter *second)
{
	return filter_create(FILTER_EITHER, list_make2(first, second));
}

static int
compare_filters(const ListCell *a, const ListCell *b)
{
	double first = ((const Filter *) lfirst(a))->cost;
	double second = ((const Filter *) lfirst(b))->cost;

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
estimate_cost(const Filter *filter)
{
	double every_row = JUDGING_COST * filter->reader->chunks;
	double sum = 0;
	ListCell *cell;

	if (filter->kind == FILTER_JUDGED)
		return filter->probes != NIL ? ((const Probe *) linitial(filter->probes))->candidate_count
		                             : every_row;
	if (filter->kind == FILTER_AND || filter->kind == FILTER_EITHER)
		return filter->children != NIL ? ((const Filter *) linitial(filter->children))->cost
		                               : every_row;
	foreach (cell, filter->children)
		sum += ((const Filter *) lfirst(cell))->cost;
	return filter->kind == FILTER_NOT ? sum + filter->reader->chunks : sum;
}

void
filter_open(Filter *filter, Reader *reader)
{
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	foreach (cell, filter->children)
		filter_open(lfirst(cell), reader);
	foreach (cell, filter->probes)
		probe_open(lfirst(cell), reader);
	list_sort(filter->children, compare_filters);
	list_sort(filter->probes, compare_probes);
	filter->reader = reader;
	filter->cost = estimate_cost(filter);
	filter->reached = filter->to = filter->to_offset = 0;
	filter->reached_matches = false;
}

static uint32
next_by_row(Filter *filter, uint32 row, uint32 to)
{
	for (; row < to; row++)
	{
		Span span = texts_row_span(filter->reader->segment, row);
		Hit hit = {.row = span, .offset = span.start, .resume = span.end};

		CHECK_FOR_INTERRUPTS();
		if (filter->judge(filter->state, filter->reader, &hit))
			break;
	}
	return row;
}

static inline bool
other_probes_allow(const Filter *filter, Span row)
{
	for (int i = 1; i < list_length(filter->probes); i++)
		if (!probe_may_start_in(list_nth(filter->probes, i), row))
			return false;
	return true;
}

static uint32
next_by_probe(Filter *filter, uint32 from, uint32 to)
{
	uint32 row = from;
	Reader *reader = filter->reader;
	Hit hit = {.row = {0, 0}};
	Span left;

	if (filter->to != to)
	{
		filter->to = to;
		filter->to_offset = texts_row_start(reader->segment, to);
		segment_require(reader->segment, filter->to_offset < reader->text->length,
		                "a row starts past the end of the text");
	}
	for (left = (Span){texts_row_start(reader->segment, row), filter->to_offset};
	     left.start < left.end;)
	{
		CHECK_FOR_INTERRUPTS();
		hit.offset = probe_next(linitial(filter->probes), left, &hit.is_literal);
		if (hit.offset == left.end)
			break;
		if (hit.offset >= hit.row.end)
		{
			row = texts_locate(reader->segment, hit.offset, row, &hit.row);
			left.start = hit.row.end;
			if (!other_probes_allow(filter, hit.row))
				continue;
		}
		hit.resume = hit.row.end;
		if (filter->judge(filter->state, reader, &hit))
			return Min(Max(row, from), to);
		left.start = Max(hit.resume, hit.offset + 1);
	}
	return to;
}

static uint32
next_of_all(Filter *filter, uint32 row, uint32 to)
{
	int count = list_length(filter->children);

	for (; count > 0 && (row = filter_next(linitial(filter->children), row, to)) < to; row++)
	{
		int agreed = 1;

		while (agreed < count &&
		       filter_next(list_nth(filter->children, agreed), row, row + 1) == row)
			agreed++;
		if (agreed == count)
			break;
	}
	return row;
}

static uint32
find_next(Filter *filter, uint32 row, uint32 to)
{
	ListCell *cell;

	switch (filter->kind)
	{
		case FILTER_JUDGED:
			return filter->probes != NIL ? next_by_probe(filter, row, to)
			                             : next_by_row(filter, row, to);
		case FILTER_AND:
			return next_of_all(filter, row, to);
		case FILTER_OR:
			foreach (cell, filter->children)
				to = filter_next(lfirst(cell), row, to);
			return to;
		case FILTER_NOT:
			while (row < to && filter_next(linitial(filter->children), row, to) == row)
				row++;
			return row;
		case FILTER_EITHER:
			return filter_next(linitial(filter->children), row, to);
	}
	pg_unreachable();
}

uint32
filter_next(Filter *filter, uint32 from, uint32 to)
{
	if (from <= filter->reached && filter->reached_matches)
		return Min(filter->reached, to);
	from = Max(from, filter->reached);
	if (from >= to)
		return to;
	filter->reached = find_next(filter, from, to);
	filter->reached_matches = filter->reached < to;
	return filter->reached;
}
