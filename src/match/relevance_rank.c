/*
 * relevance_rank.c
 *	  Counts each group's occurrences in a row, and those beside its neighbour's.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "match/phrase.h"
#include "match/relevance_rank.h"

typedef struct GroupEvidence
{
	Counts all;
	Counts typed;
	Uint32Vector positions;
	bool is_sorted;
	Tier strictest;
} GroupEvidence;

static void
note_hits(Program *program, const RowParts *row_parts, uint32 term, Hits hits, Scope scope)
{
	TermUse use = search_term_uses(query_search(program->query))[term];
	GroupEvidence *evidence = &program->evidence[use.group];
	const Part *part = row_parts->parts.items;
	uint32 share = occurrence_share(program_term(program, term), use, hits.tier);

	evidence->is_sorted = evidence->positions.count == 0;
	for (uint32 i = 0; i < hits.count; i++)
	{
		part = row_parts_at(row_parts, part, hits.positions[i]);
		if (!scope_has_part(scope, part))
			continue;
		evidence->all.fields[part->field] += share;
		if (use.is_typed && hits.tier == TIER_EXACT)
			evidence->typed.fields[part->field] += share;
		evidence->strictest = Min(evidence->strictest, hits.tier);
		*vector_add(&evidence->positions) = hits.positions[i];
	}
}

/* A phrase occurs where it ends. */
static void
gather_node(Program *program, const QueryNode *node, Row *row, Scope scope)
{
	TermUse use = search_term_uses(query_search(program->query))[node->first_term];
	uint32 cursor = 0;
	Hits hits;

	foreach_child (child, node)
		gather_node(program, child, row, program_narrow(program, node, row, &scope));
	if (node->kind != NODE_PHRASE || use.share == 0)
		return;
	if (node->term_count > 1)
	{
		const PlaceVector *ends = phrase_find_ends(program, node, row);

		for (size_t i = 0; i < ends->count; i++)
			note_hits(program, &row->row_parts, node->first_term,
			          (Hits){&ends->items[i].position, 1, ends->items[i].tier}, scope);
	}
	else
		while (row->next_hits(row, node->first_term, &cursor, &hits))
			note_hits(program, &row->row_parts, node->first_term, hits, scope);
}

static void
gather(Program *program, Row *row, uint32 groups)
{
	if (program->evidence == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(program));
		GroupEvidence *evidence = palloc(groups * sizeof(GroupEvidence));

		for (uint32 i = 0; i < groups; i++)
			vector_init(&evidence[i].positions);
		program->scores = palloc(groups * sizeof(GroupScore));
		program->evidence = evidence;
		MemoryContextSwitchTo(caller);
	}
	for (GroupEvidence *evidence = program->evidence; evidence < program->evidence + groups;
	     evidence++)
	{
		*evidence = (GroupEvidence){
			.positions = evidence->positions, .is_sorted = true, .strictest = TIER_NONE};
		evidence->positions.count = 0;
	}
	gather_node(program, program->root, row, WHOLE_ROW);
	for (uint32 i = 0; i < groups; i++)
		if (!program->evidence[i].is_sorted)
			uint32s_sort_unique(&program->evidence[i].positions);
}

/* Adjacent is in the typed order and no further apart than typed, which allows for stop words. */
static void
score_pair(const RowParts *row_parts, const Uint32Vector *own, const Uint32Vector *others,
           int offset, const float factors[FIELD_COUNT], GroupScore *score)
{
	const uint32 *end = others->items + others->count;
	const uint32 *first = others->items;
	const Part *part = row_parts->parts.items;
	Counts adjacent = {0};
	Counts close = {0};

	for (size_t i = 0; i < own->count && first < end; i++)
	{
		int64 position = own->items[i];
		bool is_adjacent = false;
		bool is_close = false;

		part = row_parts_at(row_parts, part, own->items[i]);
		while (first < end && *first < Max(position - CLOSE_WORDS, part->start))
			first++;
		for (const uint32 *other = first;
		     other < end && *other <= position + CLOSE_WORDS && *other < part->end; other++)
		{
			int64 apart = position - *other;

			is_close |= apart != 0;
			is_adjacent |= offset > 0 ? apart > 0 && apart <= offset : apart < 0 && apart >= offset;
		}
		adjacent.fields[part->field] += is_adjacent ? SHARE_ONE : 0;
		close.fields[part->field] += is_close ? SHARE_ONE : 0;
	}
	score->adjacent = saturate_counts(&adjacent, factors);
	score->close = saturate_counts(&close, factors);
}

/* The row's tier is its words' loosest, and its best part the one with the most weight in it. */
static void
describe_match(const Program *program, const Relevance *relevance, const RowParts *row_parts,
               Ranking *ranking)
{
	float only_weight;
	float *weights =
		row_parts->parts.count == 1 ? &only_weight : palloc(row_parts->parts.count * sizeof(float));
	const Part *parts = row_parts->parts.items;

	memset(weights, 0, row_parts->parts.count * sizeof(float));
	for (uint32 group = 0; group < relevance->group_count; group++)
	{
		const GroupEvidence *evidence = &program->evidence[group];
		const Part *part = parts;

		for (size_t i = 0; relevance_groups(relevance)[group].role != GROUP_RANKS &&
		                   i < evidence->positions.count;
		     i++)
		{
			ranking->tier = Max(ranking->tier, evidence->strictest);
			if (i > 0 && evidence->positions.items[i] < part->end)
				continue;
			part = row_parts_at(row_parts, part, evidence->positions.items[i]);
			weights[part - parts] += relevance_groups(relevance)[group].weight *
			                         sqrtf(relevance->field_weights[part->field]);
			if (ranking->part == NULL || weights[part - parts] > weights[ranking->part - parts])
				ranking->part = part;
		}
	}
	if (weights != &only_weight)
		pfree(weights);
}

Ranking
relevance_rank(Program *program, Row *row)
{
	const SearchHeader *search = query_search(program->query);
	const Relevance *relevance = &search->relevance;
	const RelevanceGroup *groups = relevance_groups(relevance);
	const uint32 *lengths = row->row_parts.field_lengths;
	Ranking ranking = {.tier = TIER_EXACT};
	float factors[FIELD_COUNT];

	gather(program, row, relevance->group_count);
	describe_match(program, relevance, &row->row_parts, &ranking);
	if (ranking.part == NULL && !search->has_conditions)
		return (Ranking){.rank = 0, .tier = TIER_NONE};
	for (int field = 0; field < FIELD_COUNT; field++)
		factors[field] = field_factor(relevance, field, size_of_length(lengths[field]));
	for (uint32 i = 0; i < relevance->group_count; i++)
	{
		const GroupEvidence *own = &program->evidence[i];
		const Uint32Vector *others = &program->evidence[groups[i].neighbour].positions;

		CHECK_FOR_INTERRUPTS();
		program->scores[i] = own->positions.count > 0 ? score_group(&own->all, &own->typed, factors)
		                                              : (GroupScore){0};
		if (groups[i].neighbour != i && own->positions.count > 0 && others->count > 0)
			score_pair(&row->row_parts, &own->positions, others, groups[i].offset, factors,
			           &program->scores[i]);
	}
	ranking.rank =
		relevance_total(relevance, program->scores, size_of_length(lengths[FIELD_TITLE]));
	return ranking;
}
