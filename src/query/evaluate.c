/*
 * evaluate.c
 *	  Walks a query's tree over one row.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "query/evaluate.h"

#define ST_SORT sort_places
#define ST_ELEMENT_TYPE Place
#define ST_COMPARE(a, b) ((a)->position < (b)->position ? -1 : (a)->position > (b)->position)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* How well a word or phrase is found. */
typedef struct Found
{
	Tier tier;
	uint64 score;
	const Part *part;
} Found;

typedef struct Total
{
	uint64 sum;
	uint32 words;
	Tier loosest;
	Found best;
} Total;

static const Found not_found = {.tier = TIER_NONE};

const char *const field_names[FIELD_COUNT] = {"title", "heading", "content"};

void
shape_reset(Shape *shape)
{
	shape->parts.count = 0;
	memset(shape->field_lengths, 0, sizeof(shape->field_lengths));
}

void
shape_add_part(Shape *shape, Field field, uint32 words)
{
	uint32 start = shape->parts.count > 0 ? vector_last(&shape->parts)->end : 0;

	*vector_add(&shape->parts) = (Part){start, start, shape->field_lengths[field], field};
	shape_extend(shape, words);
}

/* The part that holds a position, which is not before the part given. */
static inline const Part *
part_at(const Shape *shape, const Part *from, uint32 position)
{
	const Part *last = vector_last(&shape->parts);

	while (position >= from->end && from < last)
	{
		const Part *middle = from + (last - from) / 2;

		if (position < middle->end)
			last = middle;
		else
			from = middle + 1;
	}
	return from;
}

unsigned
scope_fields(const SieveQuery *query, const QueryNode *scope)
{
	Slice path = query_scope_path(query, scope);

	for (int field = 0; field < FIELD_COUNT; field++)
		if (path.length == strlen(field_names[field]) + 1 &&
		    pg_strcasecmp(path.bytes, field_names[field]) == 0)
			return 1U << field;
	return 0;
}

Program *
program_create(const SieveQuery *query, const QueryNode *root)
{
	Program *program = palloc0(sizeof(Program));

	program->query = query;
	if (query->node_count == 0)
		return program;
	program->root = root = root != NULL ? root : query->nodes;
	program->terms = palloc(root->term_count * sizeof(Term));
	for (uint32 i = 0; i < root->term_count; i++)
		term_init(&program->terms[i], query, root->first_term + i);
	vector_init(&program->reached);
	vector_init(&program->candidates);
	vector_init(&program->positions);
	return program;
}

/* Scores the occurrences that lie in the given fields. */
static Found
score_hits(const Shape *shape, Hits hits, unsigned fields)
{
	const Part *part = shape->parts.items;
	Found found = not_found;
	Evidence evidence = {0};

	for (uint32 i = 0; i < hits.count; i++)
	{
		part = part_at(shape, part, hits.positions[i]);
		if ((fields & 1U << part->field) == 0)
			continue;
		if (found.part == NULL || part->field < evidence.field)
		{
			found.part = part;
			evidence = (Evidence){.field = part->field,
			                      .position = part->field_start + hits.positions[i] - part->start,
			                      .field_length = shape->field_lengths[part->field]};
		}
		evidence.count += part->field == evidence.field;
	}
	if (found.part != NULL)
	{
		found.tier = hits.tier;
		found.score = score_word(evidence);
	}
	return found;
}

static bool
is_better(Found a, Found b)
{
	if (a.tier != b.tier)
		return a.tier < b.tier;
	return a.score != b.score ? a.score > b.score : a.part < b.part;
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
	if (words > 1)
		sort_places(places->items, places->count);
}

/*
 * Keeps the candidates that come at most slop words after a reached place in the same part.
 * Each gets the strictest tier at which the phrase up to it can be matched.
 */
static void
follow_places(const Shape *shape, const PlaceVector *reached, PlaceVector *candidates, uint32 slop)
{
	int64 latest[TIER_NONE] = {-1, -1, -1, -1, -1};
	const Part *part = shape->parts.items;
	size_t next = 0;
	size_t kept = 0;

	for (size_t i = 0; i < candidates->count; i++)
	{
		Place place = candidates->items[i];
		int64 earliest;
		Tier tier = TIER_EXACT;

		for (; next < reached->count && reached->items[next].position < place.position; next++)
			latest[reached->items[next].tier] = reached->items[next].position;
		part = part_at(shape, part, place.position);
		earliest = Max((int64) part->start, (int64) place.position - 1 - slop);
		while (tier < TIER_NONE && latest[tier] < earliest)
			tier++;
		if (tier < TIER_NONE)
			candidates->items[kept++] = (Place){place.position, Max(tier, place.tier)};
	}
	candidates->count = kept;
}

/* A phrase is scored like a word that occurs wherever one of its matches ends. */
static Found
find_phrase(Program *program, const QueryNode *node, Row *row, unsigned fields)
{
	PlaceVector *reached = &program->reached;
	PlaceVector *candidates = &program->candidates;
	Found found = not_found;

	gather_places(row, node->first_term, reached);
	for (uint32 i = 1; i < node->term_count && reached->count > 0; i++)
	{
		PlaceVector *previous = reached;
		uint32 term = node->first_term + i;

		CHECK_FOR_INTERRUPTS();
		gather_places(row, term, candidates);
		follow_places(&row->shape, reached, candidates,
		              program_term(program, term)->joined ? 0 : node->slop);
		reached = candidates;
		candidates = previous;
	}
	vector_reserve(&program->positions, reached->count);
	for (Tier tier = TIER_EXACT; tier < found.tier && reached->count > 0; tier++)
	{
		Hits hits = {program->positions.items, 0, tier};

		for (size_t i = 0; i < reached->count; i++)
			if (reached->items[i].tier == tier)
				program->positions.items[hits.count++] = reached->items[i].position;
		found = score_hits(&row->shape, hits, fields);
	}
	return found;
}

/* A term counts as the best of the row's words at its strictest tier. */
static Found
find_leaf(Program *program, const QueryNode *node, Row *row, unsigned fields)
{
	Found best = not_found;
	uint32 cursor = 0;
	Hits hits;

	if (node->term_count > 1)
		return find_phrase(program, node, row, fields);
	while (row->next_hits(row, node->first_term, &cursor, &hits))
	{
		Found found = score_hits(&row->shape, hits, fields);

		if (is_better(found, best))
			best = found;
	}
	return best;
}

static bool
node_matches(Program *program, const QueryNode *node, Row *row, unsigned fields)
{
	switch ((NodeKind) node->kind)
	{
		case NODE_PHRASE:
			return find_leaf(program, node, row, fields).tier != TIER_NONE;
		case NODE_NOT:
			return !node_matches(program, node + 1, row, fields);
		case NODE_SCOPE:
			return node_matches(program, node + 1, row,
			                    fields & scope_fields(program->query, node));
		default:
			foreach_child (child, node)
				if (node_matches(program, child, row, fields) == (node->kind == NODE_OR))
					return node->kind == NODE_OR;
			return node->kind == NODE_AND;
	}
}

bool
program_matches(Program *program, Row *row)
{
	return program->root != NULL && node_matches(program, program->root, row, ALL_FIELDS);
}

static void
total_add(Total *total, Found found, uint32 words)
{
	total->words += words;
	if (found.tier == TIER_NONE)
		return;
	total->sum += found.score * words;
	total->loosest = Max(total->loosest, found.tier);
	if (is_better(found, total->best))
		total->best = found;
}

/* Like node_matches(), but visits every leaf and adds up those that are not negated. */
static bool
node_score(Program *program, const QueryNode *node, Row *row, unsigned fields, bool negated,
           Total *total)
{
	bool all = true;
	bool any = false;

	if (node->kind == NODE_PHRASE)
	{
		Found found = find_leaf(program, node, row, fields);

		if (!negated)
			total_add(total, found, node->term_count);
		return found.tier != TIER_NONE;
	}
	if (node->kind == NODE_SCOPE)
		fields &= scope_fields(program->query, node);
	foreach_child (child, node)
	{
		bool matches =
			node_score(program, child, row, fields, negated != (node->kind == NODE_NOT), total);

		all &= matches;
		any |= matches;
	}
	return node->kind == NODE_NOT ? !any : node->kind == NODE_OR ? any : all;
}

Ranking
program_rank(Program *program, Row *row)
{
	Total total = {.loosest = TIER_EXACT, .best = not_found};

	if (program->root == NULL ||
	    !node_score(program, program->root, row, ALL_FIELDS, false, &total))
		return (Ranking){.rank = 0, .tier = TIER_NONE};
	if (total.sum == 0)
		return (Ranking){.rank = 1, .tier = TIER_EXACT};
	return (Ranking){score_rank(total.sum, total.words, total.loosest), total.loosest,
	                 total.best.part};
}
