/*
 * phrase.c
 *	  Follows a phrase through a row term by term, in time linear in the places of each.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "match/phrase.h"

#define ST_SORT sort_places
#define ST_ELEMENT_TYPE Place
#define ST_COMPARE(a, b) ((a)->position < (b)->position ? -1 : (a)->position > (b)->position)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* A word and its pieces share a position. */
static void
keep_strictest(PlaceVector *places)
{
	size_t kept = 0;

	for (const Place *next = places->items; next < places->items + places->count; next++)
		if (kept == 0 || places->items[kept - 1].position != next->position)
			places->items[kept++] = *next;
		else
			places->items[kept - 1].tier = Min(places->items[kept - 1].tier, next->tier);
	places->count = kept;
}

/* Lists, in order, the places of all the words that match a term. */
static void
gather_places(Row *row, uint32 term, PlaceVector *places)
{
	uint32 cursor = 0;
	int words = 0;
	Hits hits;

	places->count = 0;
	for (; row->next_hits(row, term, &cursor, &hits); words++)
	{
		vector_reserve(places, places->count + hits.count);
		for (uint32 i = 0; i < hits.count; i++)
			places->items[places->count++] = (Place){hits.positions[i], hits.tier};
	}
	if (words <= 1)
		return;
	sort_places(places->items, places->count);
	keep_strictest(places);
}

/*
 * Keeps the candidates that come at most slop words after a reached place in the same part.
 * Each gets the strictest tier at which the phrase up to it can be matched.
 */
static void
follow_places(const RowParts *row_parts, const PlaceVector *reached, PlaceVector *candidates,
              uint32 slop)
{
	int64 latest[TIER_NONE] = {-1, -1, -1, -1, -1};
	const Part *part = row_parts->parts.items;
	size_t next = 0;
	size_t kept = 0;

	for (size_t i = 0; i < candidates->count; i++)
	{
		Place place = candidates->items[i];
		int64 earliest;
		Tier tier = TIER_EXACT;

		for (; next < reached->count && reached->items[next].position < place.position; next++)
			latest[reached->items[next].tier] = reached->items[next].position;
		part = row_parts_at(row_parts, part, place.position);
		earliest = Max((int64) part->start, (int64) place.position - 1 - slop);
		while (tier < TIER_NONE && latest[tier] < earliest)
			tier++;
		if (tier < TIER_NONE)
			candidates->items[kept++] = (Place){place.position, Max(tier, place.tier)};
	}
	candidates->count = kept;
}

static uint32
slop_before(const Program *program, const QueryNode *phrase, uint32 term)
{
	return program_term(program, term)->joined ? 0 : phrase->slop;
}

static PlaceVector *
other_vector(Program *program, const PlaceVector *one)
{
	return one == &program->reached ? &program->candidates : &program->reached;
}

PlaceVector *
phrase_find_ends(Program *program, const QueryNode *phrase, Row *row)
{
	PlaceVector *reached = &program->reached;

	gather_places(row, phrase->first_term, reached);
	for (uint32 i = 1; i < phrase->term_count && reached->count > 0; i++)
	{
		PlaceVector *candidates = other_vector(program, reached);

		CHECK_FOR_INTERRUPTS();
		gather_places(row, phrase->first_term + i, candidates);
		follow_places(&row->row_parts, reached, candidates,
		              slop_before(program, phrase, phrase->first_term + i));
		reached = candidates;
	}
	return reached;
}

bool
phrase_terms_touch(Program *program, uint32 first, uint32 second, Tier loosest, Row *row)
{
	PlaceVector *later = &program->candidates;

	gather_places(row, first, &program->reached);
	gather_places(row, second, later);
	follow_places(&row->row_parts, &program->reached, later, 0);
	for (size_t i = 0; i < later->count; i++)
		if (later->items[i].tier <= loosest)
			return true;
	return false;
}

/* Keeps the candidates that a later place follows, after at most slop words, in the same part. */
static void
precede_places(const RowParts *row_parts, const PlaceVector *later, PlaceVector *candidates,
               uint32 slop)
{
	const Part *part = row_parts->parts.items;
	size_t next = 0;
	size_t kept = 0;

	for (size_t i = 0; i < candidates->count; i++)
	{
		Place place = candidates->items[i];

		while (next < later->count && later->items[next].position <= place.position)
			next++;
		part = row_parts_at(row_parts, part, place.position);
		if (next < later->count && later->items[next].position < part->end &&
		    later->items[next].position - place.position - 1 <= slop)
			candidates->items[kept++] = place;
	}
	candidates->count = kept;
}

/* Goes back from the ends. With slop, that can take in a spare word that could also have served. */
void
phrase_mark(Program *program, const QueryNode *phrase, Row *row, Scope scope, MarkSink sink,
            void *state)
{
	PlaceVector *places = phrase_find_ends(program, phrase, row);

	for (uint32 term = phrase->first_term + phrase->term_count - 1; places->count > 0; term--)
	{
		PlaceVector *earlier = other_vector(program, places);
		const Part *part = row->row_parts.parts.items;

		CHECK_FOR_INTERRUPTS();
		for (size_t i = 0; i < places->count; i++)
		{
			part = row_parts_at(&row->row_parts, part, places->items[i].position);
			if (scope_has_part(scope, part))
				sink(state, term, places->items[i]);
		}
		if (term == phrase->first_term)
			break;
		gather_places(row, term - 1, earlier);
		precede_places(&row->row_parts, places, earlier, slop_before(program, phrase, term));
		places = earlier;
	}
}
