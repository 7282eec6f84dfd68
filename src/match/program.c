/*
 * program.c
 *	  Prepares a query's terms, and works out its scopes.
 */
#include "postgres.h"

#include "document/document.h"
#include "match/program.h"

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

static uint32
count_positive_words(const QueryNode *node, bool negated)
{
	uint32 words = node->kind == NODE_PHRASE && !negated ? node->term_count : 0;

	foreach_child (child, node)
		words += count_positive_words(child, negated != (node->kind == NODE_NOT));
	return words;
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
	program->positive_words = count_positive_words(root, false);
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

Scope
program_narrow(const Program *program, const QueryNode *node, const Row *row, const Scope *scope)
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
