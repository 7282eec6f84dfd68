/*
 * snippet.c
 *	  sieve_snippet(): the passage with the most of the query in it, in the row's own spelling.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "compat.h"
#include "match/matcher.h"
#include "match/snippet_text.h"

/* A word that several terms match is credited to the strictest. */
typedef struct Mark
{
	uint16 term;
	uint8 strength; /* 0 if the word is no match, and otherwise higher for a stricter tier */
} Mark;

/* Words of one part. */
typedef struct Passage
{
	uint32 part;
	uint32 start;
	uint32 end;
	uint64 merit;
} Passage;

/* The marks within a sliding window. */
typedef struct Tally
{
	uint32 (*counts)[TIER_NONE + 1]; /* by term and strength */
	uint64 terms;
	uint64 strength; /* the sum of each term's highest */
	uint64 marks;
} Tally;

static void
note_mark(void *marks, uint32 term, Place place)
{
	Mark *mark = (Mark *) marks + place.position;

	if (TIER_NONE - place.tier > mark->strength)
		*mark = (Mark){(uint16) term, (uint8) (TIER_NONE - place.tier)};
}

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
	before = highest_strength(counts);
	counts[mark.strength] += change;
	now = highest_strength(counts);
	tally->terms += (now > 0) - (before > 0);
	tally->strength += now - before;
	tally->marks += change;
}

/* More terms, then stricter ones, then content, since a title is shown anyway, then more marks. */
static uint64
tally_merit(const Tally *tally, Field field)
{
	return tally->terms << 50 | tally->strength << 34 | (uint64) field << 32 | tally->marks;
}

static void
search_part(const RowParts *row_parts, uint32 number, const Mark *marks, uint32 width, Tally *tally,
            Passage *best)
{
	const Part *part = &row_parts->parts.items[number];
	uint32 start = part->start;

	if (part->start < part->end && tally_merit(tally, part->field) + 1 > best->merit)
		*best = (Passage){number, start, start, tally_merit(tally, part->field) + 1};
	for (uint32 end = start; end < part->end; end++)
	{
		if (marks[end].strength == 0)
			continue;
		CHECK_FOR_INTERRUPTS();
		tally_change(tally, marks[end], 1);
		while (end - start >= width || marks[start].strength == 0)
			tally_change(tally, marks[start++], -1);
		if (tally_merit(tally, part->field) > best->merit)
			*best = (Passage){number, start, end + 1, tally_merit(tally, part->field)};
	}
	while (start < part->end)
		tally_change(tally, marks[start++], -1);
}

/* With no match, it is the opening of the content. */
static Passage
choose_passage(const RowParts *row_parts, const Mark *marks, uint32 terms, uint32 width)
{
	Tally tally = {.counts = palloc0((terms + 1) * sizeof(*tally.counts))};
	Passage best = {0};
	const Part *part;
	uint32 context;

	for (uint32 i = 0; i < row_parts->parts.count; i++)
		search_part(row_parts, i, marks, width, &tally, &best);

	/* Spread the spare words to both sides, as far as the part goes. */
	part = &row_parts->parts.items[best.part];
	width = Min(width, part->end - part->start);
	context = (width - (best.end - best.start)) / 2;
	best.start = Min(best.start - Min(context, best.start - part->start), part->end - width);
	best.end = best.start + width;
	return best;
}

static Datum
make_snippet(FunctionCallInfo fcinfo, Document document)
{
	Matcher *matcher = matcher_for_argument(fcinfo, 1);
	const RowParts *row_parts = &matcher_row(matcher)->row_parts;
	SnippetStyle style = {PG_GETARG_INT32(2), text_to_utf8(PG_GETARG_TEXT_PP(3)),
	                      text_to_utf8(PG_GETARG_TEXT_PP(4)), PG_GETARG_BOOL(5),
	                      text_to_utf8(PG_GETARG_TEXT_PP(6))};
	Passage passage;
	Mark *marks;
	bool *marked;

	if (style.max_words < 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("max_words must be at least 1"));
	matcher_read_document(matcher, document);
	if (row_parts->parts.count == 0)
		PG_RETURN_TEXT_P(text_from_utf8((Slice){"", 0}));
	marks = palloc_extended(row_parts_length(row_parts) * sizeof(Mark),
	                        MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	program_mark(matcher_program(matcher), matcher_row(matcher), note_mark, marks);
	passage = choose_passage(row_parts, marks, matcher_program(matcher)->query->term_count,
	                         style.max_words);
	marked = palloc(passage.end - passage.start);
	for (uint32 position = passage.start; position < passage.end; position++)
		marked[position - passage.start] = marks[position].strength > 0;
	PG_RETURN_TEXT_P(
		text_from_utf8(snippet_write(charset_to_utf8(document_part(document, passage.part).text),
	                                 passage.start - row_parts->parts.items[passage.part].start,
	                                 passage.end - passage.start, marked, &style)));
}

DOCUMENT_FUNCTIONS(snippet, make_snippet);
