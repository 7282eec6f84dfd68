/*
 * evaluate.c
 *	  Walks a query's tree over one row.
 */
#include "postgres.h"

#include "match/evaluate.h"
#include "match/relevance_rank.h"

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
	Tier loosest;
	Found best;

	/* The word before, if it was found. */
	uint32 previous_term;
	Tier previous_tier;
} Total;

static const Found not_found = {.tier = TIER_NONE};

static Found
score_hits(const Program *program, const RowParts *row_parts, Hits hits, Scope scope)
{
	WordScore word_score = row_parts_score_word(row_parts, hits, scope, program->positive_words);

	return word_score.part != NULL ? (Found){hits.tier, word_score.score, word_score.part}
	                               : not_found;
}

static bool
is_better(Found a, Found b)
{
	if (a.tier != b.tier)
		return a.tier < b.tier;
	return a.score != b.score ? a.score > b.score : a.part < b.part;
}

/* A phrase is scored like a word that occurs wherever one of its matches ends. */
static Found
find_phrase(Program *program, const QueryNode *node, Row *row, Scope scope)
{
	const PlaceVector *reached = phrase_find_ends(program, node, row);
	Found found = not_found;

	vector_reserve(&program->positions, reached->count);
	for (Tier tier = TIER_EXACT; tier < found.tier && reached->count > 0; tier++)
	{
		Hits hits = {program->positions.items, 0, tier};

		for (size_t i = 0; i < reached->count; i++)
			if (reached->items[i].tier == tier)
				program->positions.items[hits.count++] = reached->items[i].position;
		found = score_hits(program, &row->row_parts, hits, scope);
	}
	return found;
}

/* A term counts as the best of the row's words at its strictest tier. Its own spellings are one. */
static Found
find_leaf(Program *program, const QueryNode *node, Row *row, Scope scope)
{
	Found best = not_found;
	uint32 cursor = 0;
	int spellings = 0;
	Hits hits;

	if (node->term_count > 1)
		return find_phrase(program, node, row, scope);
	while (row->next_hits(row, node->first_term, &cursor, &hits))
	{
		Found found = score_hits(program, &row->row_parts, hits, scope);

		spellings += hits.tier == TIER_EXACT && found.tier == TIER_EXACT;
		if (is_better(found, best))
			best = found;
	}
	return spellings > 1 ? find_phrase(program, node, row, scope) : best;
}

static bool
node_matches(Program *program, const QueryNode *node, Row *row, Scope scope)
{
	switch ((NodeKind) node->kind)
	{
		case NODE_PHRASE:
			return find_leaf(program, node, row, scope).tier != TIER_NONE;
		case NODE_NOT:
			return !node_matches(program, node + 1, row, scope);
		case NODE_OPTIONAL:
			return true;
		case NODE_SCOPE:
			return node_matches(program, node + 1, row, program_narrow(program, node, row, &scope));
		default:
			foreach_child (child, node)
				if (node_matches(program, child, row, scope) == (node->kind == NODE_OR))
					return node->kind == NODE_OR;
			return node->kind == NODE_AND;
	}
}

bool
program_matches(Program *program, Row *row)
{
	return program->root != NULL && node_matches(program, program->root, row, WHOLE_ROW);
}

static void
total_add(Program *program, const QueryNode *node, Row *row, Found found, Total *total)
{
	bool follows = node->term_count == 1 && found.tier != TIER_NONE &&
	               total->previous_tier != TIER_NONE &&
	               phrase_terms_touch(program, total->previous_term, node->first_term,
	                                  Max(found.tier, total->previous_tier), row);

	total->previous_term = node->first_term + node->term_count - 1;
	total->previous_tier = found.tier;
	if (found.tier == TIER_NONE)
		return;
	total->sum +=
		score_in_row(found.score, found.part->field, found.tier, follows) * node->term_count;
	total->loosest = Max(total->loosest, found.tier);
	if (is_better(found, total->best))
		total->best = found;
}

/* Like node_matches(), but visits every leaf and adds up those that are not negated. */
static bool
node_score(Program *program, const QueryNode *node, Row *row, Scope scope, bool negated,
           Total *total)
{
	bool all = true;
	bool any = false;

	if (node->kind == NODE_PHRASE)
	{
		Found found = find_leaf(program, node, row, scope);

		if (!negated)
			total_add(program, node, row, found, total);
		return found.tier != TIER_NONE;
	}
	foreach_child (child, node)
	{
		bool matches = node_score(program, child, row, program_narrow(program, node, row, &scope),
		                          negated != (node->kind == NODE_NOT), total);

		all &= matches;
		any |= matches;
	}
	return node->kind == NODE_NOT ? !any : node->kind == NODE_OR ? any : all;
}

Ranking
program_rank(Program *program, Row *row)
{
	Total total = {.loosest = TIER_EXACT, .best = not_found, .previous_tier = TIER_NONE};
	const SearchHeader *search = query_search(program->query);

	if (search != NULL && program->root != NULL)
		return !search->has_conditions || program_matches(program, row)
		           ? relevance_rank(program, row)
		           : (Ranking){.rank = 0, .tier = TIER_NONE};

	if (program->root == NULL || !node_score(program, program->root, row, WHOLE_ROW, false, &total))
		return (Ranking){.rank = 0, .tier = TIER_NONE};
	if (total.sum == 0)
		return (Ranking){.rank = 1, .tier = TIER_EXACT};
	return (Ranking){score_rank(total.sum, program->positive_words, total.loosest), total.loosest,
	                 total.best.part};
}

/* Whether a node's first term stands for a search's group with that role. */
static bool
has_role(const SieveQuery *query, const QueryNode *node, GroupRole role)
{
	const SearchHeader *search = query_search(query);
	TermUse use = search != NULL ? search_term_uses(search)[node->first_term] : (TermUse){0};

	return use.share > 0 && relevance_groups(&search->relevance)[use.group].role == role;
}

/* A required word under an optional node was typed in quotes, and its phrase marks it. */
static void
node_mark(Program *program, const QueryNode *node, Row *row, Scope scope, bool negated,
          MarkSink sink, void *state)
{
	if (node->kind == NODE_PHRASE && !negated && !has_role(program->query, node, GROUP_RANKS))
		phrase_mark(program, node, row, scope, sink, state);
	foreach_child (child, node)
		if (node->kind != NODE_OPTIONAL || !has_role(program->query, child, GROUP_REQUIRED))
			node_mark(program, child, row, program_narrow(program, node, row, &scope),
			          negated != (node->kind == NODE_NOT), sink, state);
}

void
program_mark(Program *program, Row *row, MarkSink sink, void *state)
{
	if (program->root != NULL)
		node_mark(program, program->root, row, WHOLE_ROW, false, sink, state);
}
