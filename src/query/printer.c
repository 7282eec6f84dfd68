/*
 * printer.c
 *	  Writes a query in search-box syntax that reads back to the same query.
 */
#include "postgres.h"

#include "query/builder.h"

static void print_node(const SieveQuery *query, const QueryNode *node, StringInfo out);

static void
print_phrase(const SieveQuery *query, const QueryNode *node, StringInfo out)
{
	const QueryTerm *terms = query_terms(query) + node->first_term;
	bool quoted = node->slop > 0;

	for (uint32 i = 1; i < node->term_count; i++)
		quoted |= !terms[i].joined;
	if (quoted)
		appendStringInfoChar(out, '"');
	for (uint32 i = 0; i < node->term_count; i++)
	{
		Slice pattern = query_term_pattern(query, node->first_term + i);

		if (word_is_gap(pattern))
			continue;
		if (i > 0 && !terms[i].joined)
			appendStringInfoChar(out, ' ');
		appendBinaryStringInfo(out, pattern.bytes, (int) pattern.length);

		/* "0.5~1" would be read as a range. */
		if (terms[i].edits > 0 && pattern.bytes[0] == '0' &&
		    terms[i].edits == query_default_edits(pattern))
			appendStringInfoChar(out, '~');
		else if (terms[i].edits > 0)
			appendStringInfo(out, "~%d", terms[i].edits);
	}
	if (quoted)
		appendStringInfoChar(out, '"');
	if (node->slop > 0)
		appendStringInfo(out, "~%u", node->slop);
}

static bool
needs_brackets(const QueryNode *parent, const QueryNode *child)
{
	if (child->kind == NODE_NOT)
		return parent->kind == NODE_NOT;
	return child->kind == NODE_OR || (child->kind == NODE_AND && parent->kind != NODE_OR);
}

static void
print_children(const SieveQuery *query, const QueryNode *node, StringInfo out)
{
	foreach_child (child, node)
	{
		if (child > node + 1)
			appendStringInfoString(out, node->kind == NODE_OR ? " OR " : " ");
		if (needs_brackets(node, child))
			appendStringInfoChar(out, '(');
		print_node(query, child, out);
		if (needs_brackets(node, child))
			appendStringInfoChar(out, ')');
	}
}

static void
print_node(const SieveQuery *query, const QueryNode *node, StringInfo out)
{
	if (node->kind == NODE_PHRASE)
		print_phrase(query, node, out);
	else if (node->kind == NODE_NOT)
		appendStringInfoChar(out, '-');
	else if (node->kind == NODE_SCOPE)
	{
		appendStringInfoChar(out, '@');
		path_print(query_scope_path(query, node), out);
		appendStringInfoChar(out, ':');
	}
	print_children(query, node, out);
}

char *
query_print(const SieveQuery *query)
{
	const SearchHeader *search = query_search(query);
	StringInfoData out;
	Slice converted;

	initStringInfo(&out);
	if (search != NULL)
		append_slice(&out, query_string(query, search->text_form_offset, search->text_form_length));
	else if (query->node_count > 0)
		print_node(query, query->nodes, &out);
	converted = charset_from_utf8((Slice){out.data, out.len});
	return pnstrdup(converted.bytes, converted.length);
}
