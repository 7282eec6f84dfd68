/*
 * evaluate.c
 *	  Walks a query's tree over one row.
 */
#include "postgres.h"

#include "document/document.h"
#include "match/phrase.h"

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

unsigned
scope_fields(const SieveQuery *query, const QueryNode *node)
{
	Slice path = query_scope_path(query, node);

	for (int field = 0; field < FIELD_COUNT; field++)
		if (path.length == strlen(field_names[field]) + 1 &&
		    pg_strcasecmp(path.bytes, field_names[field]) == 0)
			return 1U << field;
	return 0;
}

static size_t
longest_path(const QueryNode *node)
{
	size_t longest = 0;

	foreach_child (child, node)
	{
		size_t length = longest_path(child);

		longest = Max(longest, length);
	}
	return node->path_length + longest;
}

static bool
node_looks_under(const SieveQuery *query, const QueryNode *node, Slice path)
{
	Slice keys = query_scope_path(query, node);

	if (!slice_starts_with(path, keys))
		return false;
	foreach_child (child, node)
		if (node_looks_under(query, child,
		                     (Slice){path.bytes + keys.length, path.length - keys.length}))
			return true;
	return node->kind == NODE_PHRASE;
}

bool
program_looks_under(const Program *program, Slice path)
{
	return program->root != NULL && node_looks_under(program->query, program->root, path);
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
	program->longest_path = longest_path(root);
	vector_init(&program->reached);
	vector_init(&program->candidates);
	vector_init(&program->positions);
	return program;
}

static Scope
narrow_in_document(const SieveQuery *query, const QueryNode *node, Scope scope)
{
	unsigned fields = scope_fields(query, node);
	Slice name = query_scope_path(query, node);

	name.length--;
	if (fields != 0)
		scope.fields &= fields;
	else if (name.length == 0 || (scope.name.length > 0 && !part_names_agree(scope.name, name)))
		scope.fields = 0;
	else
		scope.name = name;
	return scope;
}

/* The scope for a node's children. It may point to the one given. */
static Scope
narrow(const Program *program, const QueryNode *node, const Row *row, const Scope *scope)
{
	if (node->kind != NODE_SCOPE)
		return *scope;
	if (!row->has_paths)
		return narrow_in_document(program->query, node, *scope);
	return (Scope){.fields = ALL_FIELDS,
	               .keys = query_scope_path(program->query, node),
	               .offset = scope->offset + scope->keys.length,
	               .outer = scope};
}

static Found
score_hits(const RowParts *row_parts, Hits hits, Scope scope)
{
	WordScore word_score = row_parts_score_word(row_parts, hits, scope);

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
		found = score_hits(&row->row_parts, hits, scope);
	}
	return found;
}

/* A term counts as the best of the row's words at its strictest tier. */
static Found
find_leaf(Program *program, const QueryNode *node, Row *row, Scope scope)
{
	Found best = not_found;
	uint32 cursor = 0;
	Hits hits;

	if (node->term_count > 1)
		return find_phrase(program, node, row, scope);
	while (row->next_hits(row, node->first_term, &cursor, &hits))
	{
		Found found = score_hits(&row->row_parts, hits, scope);

		if (is_better(found, best))
			best = found;
	}
	return best;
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
		case NODE_SCOPE:
			return node_matches(program, node + 1, row, narrow(program, node, row, &scope));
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
node_score(Program *program, const QueryNode *node, Row *row, Scope scope, bool negated,
           Total *total)
{
	bool all = true;
	bool any = false;

	if (node->kind == NODE_PHRASE)
	{
		Found found = find_leaf(program, node, row, scope);

		if (!negated)
			total_add(total, found, node->term_count);
		return found.tier != TIER_NONE;
	}
	foreach_child (child, node)
	{
		bool matches = node_score(program, child, row, narrow(program, node, row, &scope),
		                          negated != (node->kind == NODE_NOT), total);

		all &= matches;
		any |= matches;
	}
	return node->kind == NODE_NOT ? !any : node->kind == NODE_OR ? any : all;
}

Ranking
program_rank(Program *program, Row *row)
{
	Total total = {.loosest = TIER_EXACT, .best = not_found};

	if (program->root == NULL || !node_score(program, program->root, row, WHOLE_ROW, false, &total))
		return (Ranking){.rank = 0, .tier = TIER_NONE};
	if (total.sum == 0)
		return (Ranking){.rank = 1, .tier = TIER_EXACT};
	return (Ranking){score_rank(total.sum, total.words, total.loosest), total.loosest,
	                 total.best.part};
}

static void
node_mark(Program *program, const QueryNode *node, Row *row, Scope scope, bool negated,
          MarkSink sink, void *state)
{
	if (node->kind == NODE_PHRASE && !negated)
		phrase_mark(program, node, row, scope, sink, state);
	foreach_child (child, node)
		node_mark(program, child, row, narrow(program, node, row, &scope),
		          negated != (node->kind == NODE_NOT), sink, state);
}

void
program_mark(Program *program, Row *row, MarkSink sink, void *state)
{
	if (program->root != NULL)
		node_mark(program, program->root, row, WHOLE_ROW, false, sink, state);
}
