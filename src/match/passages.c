/*
 * passages.c
 *	  Chooses a snippet's passages one by one, each with the most terms that the others lack.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "match/passages.h"

/* The marks within a sliding window. */
typedef struct Tally
{
	bool *is_shown; /* by term: an earlier passage has it, so it counts only as a mark */
	uint32 (*counts)[TIER_NONE + 1]; /* by term and strength */
	uint64 terms;
	uint64 strength; /* the sum of each term's highest */
	uint64 marks;
} Tally;

typedef struct Chooser
{
	const RowParts *row_parts;
	const Mark *marks;
	uint32 width;
	Tally tally;
	Passages stretches; /* what no passage has taken */
} Chooser;

/* The words from one mark to another. */
typedef struct Window
{
	size_t stretch;
	uint32 start;
	uint32 end;
	uint64 merit; /* 0 if there is no window */
} Window;

static int
highest_strength(const uint32 *counts)
{
	int strength = TIER_NONE;

	while (strength > 0 && counts[strength] == 0)
		strength--;
	return strength;
}

static void
tally_change(Tally *tally, Mark mark, int change)
{
	uint32 *counts = tally->counts[mark.term];
	int before;
	int now;

	if (mark.strength == 0)
		return;
	tally->marks += change;
	if (tally->is_shown[mark.term])
		return;
	before = highest_strength(counts);
	counts[mark.strength] += change;
	now = highest_strength(counts);
	tally->terms += (now > 0) - (before > 0);
	tally->strength += now - before;
}

/* More new terms, then stricter ones, then content, as a title is shown anyway, then more marks. */
static uint64
tally_merit(const Tally *tally, Field field)
{
	return tally->terms << 50 | tally->strength << 34 | (uint64) field << 32 | tally->marks;
}

static void
search_stretch(Chooser *chooser, size_t number, Window *best)
{
	Passage stretch = chooser->stretches.items[number];
	Field field = chooser->row_parts->parts.items[stretch.part].field;
	const Mark *marks = chooser->marks;
	Tally *tally = &chooser->tally;
	uint32 start = stretch.start;

	for (uint32 end = start; end < stretch.end; end++)
	{
		uint64 merit;

		if (marks[end].strength == 0)
			continue;
		CHECK_FOR_INTERRUPTS();
		tally_change(tally, marks[end], 1);
		while (end - start >= chooser->width || marks[start].strength == 0)
			tally_change(tally, marks[start++], -1);
		merit = tally_merit(tally, field);
		if (merit > best->merit || (merit == best->merit && start < best->start))
			*best = (Window){number, start, end + 1, merit};
	}
	while (start < stretch.end)
		tally_change(tally, marks[start++], -1);
}

/* Of the first part that has words, among those of the last field. */
static Window
find_opening(const RowParts *row_parts)
{
	Window opening = {0};

	for (size_t i = 0; i < row_parts->parts.count; i++)
	{
		const Part *part = &row_parts->parts.items[i];
		uint64 merit = (uint64) part->field + 1;

		if (part->start < part->end && merit > opening.merit)
			opening = (Window){i, part->start, part->start, merit};
	}
	return opening;
}

/* Spreads the spare words to both sides, as far as the stretch goes, and cuts them out of it. */
static Passage
take_passage(Chooser *chooser, Window window)
{
	Passage stretch = chooser->stretches.items[window.stretch];
	uint32 width = Min(chooser->width, stretch.end - stretch.start);
	uint32 context = (width - (window.end - window.start)) / 2;
	uint32 start =
		Min(window.start - Min(context, window.start - stretch.start), stretch.end - width);

	chooser->stretches.items[window.stretch].end = start;
	*vector_add(&chooser->stretches) = (Passage){stretch.part, start + width, stretch.end};
	for (const Mark *mark = chooser->marks + start; mark < chooser->marks + start + width; mark++)
		chooser->tally.is_shown[mark->term] |= mark->strength > 0;
	return (Passage){stretch.part, start, start + width};
}

static int
compare_starts(const void *first, const void *second)
{
	const Passage *a = first;
	const Passage *b = second;

	return (a->start > b->start) - (a->start < b->start);
}

Passages
passages_choose(const RowParts *row_parts, const Mark *marks, uint32 terms, uint32 width,
                uint32 wanted)
{
	Chooser chooser = {.row_parts = row_parts, .marks = marks, .width = width};
	Passages passages;

	chooser.tally.is_shown = palloc0((terms + 1) * sizeof(bool));
	chooser.tally.counts = palloc0((terms + 1) * sizeof(*chooser.tally.counts));
	vector_init(&chooser.stretches);
	vector_init(&passages);
	for (uint32 i = 0; i < row_parts->parts.count; i++)
		*vector_add(&chooser.stretches) =
			(Passage){i, row_parts->parts.items[i].start, row_parts->parts.items[i].end};
	while (passages.count < wanted)
	{
		Window best = {0};

		for (size_t i = 0; i < chooser.stretches.count; i++)
			search_stretch(&chooser, i, &best);
		if (best.merit == 0 && passages.count == 0)
			best = find_opening(row_parts);
		if (best.merit == 0)
			break;
		*vector_add(&passages) = take_passage(&chooser, best);
	}
	qsort(passages.items, passages.count, sizeof(Passage), compare_starts);
	return passages;
}
