/*
 * marks.c
 *	  Finds the words of a document that a query marks.
 */
#include "postgres.h"

#include "match/marks.h"

typedef struct Marker
{
	Mark *marks;
	uint16 *typed_terms; /* the one that each term stands for */
} Marker;

/* In a search, what was typed comes before the other expansions of its group. */
static uint16 *
find_typed_terms(const SieveQuery *query)
{
	const SearchHeader *search = query_search(query);
	uint16 *typed = palloc(query->term_count * sizeof(uint16));
	uint16 *of_group;

	for (uint32 term = 0; term < query->term_count; term++)
		typed[term] = (uint16) term;
	if (search == NULL)
		return typed;
	of_group = palloc0(search->relevance.group_count * sizeof(uint16));
	for (const QueryNode *node = query->nodes; node < query->nodes + query->node_count; node++)
	{
		TermUse use =
			node->kind == NODE_PHRASE ? search_term_uses(search)[node->first_term] : (TermUse){0};

		if (use.is_typed)
			of_group[use.group] = (uint16) node->first_term;
		else if (use.share > 0)
			for (uint32 i = 0; i < node->term_count; i++)
				typed[node->first_term + i] = of_group[use.group];
	}
	return typed;
}

static void
note_mark(void *state, uint32 term, Place place)
{
	Marker *marker = state;
	Mark *mark = &marker->marks[place.position];

	if (TIER_NONE - place.tier > mark->strength)
		*mark = (Mark){marker->typed_terms[term], (uint8) (TIER_NONE - place.tier)};
}

Mark *
marks_find(Matcher *matcher, Document document)
{
	Row *row = matcher_row(matcher);
	Marker marker = {.typed_terms = find_typed_terms(matcher_program(matcher)->query)};

	matcher_read_document(matcher, document);
	marker.marks = palloc_extended(row_parts_length(&row->row_parts) * sizeof(Mark),
	                               MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	if (row->row_parts.parts.count > 0)
		program_mark(matcher_program(matcher), row, note_mark, &marker);
	return marker.marks;
}
