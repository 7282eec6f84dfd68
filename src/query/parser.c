/*
 * parser.c
 *	  The grammar of search-box syntax.
 *
 *	  alternatives := all (OR all)*
 *	  all          := operand*
 *	  operand      := '-' operand | scope operand | '(' alternatives ')' | phrase | nothing
 */
#include "postgres.h"

#include "query/lexer.h"

typedef struct Parser
{
	const Token *next;
	int brackets;
	int scopes;
	bool saw_or;
} Parser;

static QueryTree *parse_alternatives(Parser *parser);

static void
descend(int *depth)
{
	if (++*depth > QUERY_MAX_DEPTH)
		ereport(ERROR, errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
		        errmsg("search query is nested too deeply"),
		        errdetail("A query can have at most %d levels of nesting.", QUERY_MAX_DEPTH));
}

static bool
at_operand(const Parser *parser)
{
	TokenKind kind = parser->next->kind;

	return kind != TOKEN_OR && kind != TOKEN_CLOSE && kind != TOKEN_END;
}

static QueryTree *
parse_operand(Parser *parser)
{
	const Token *token = parser->next;
	QueryTree *tree;

	if (!at_operand(parser))
		return NULL;
	parser->next++;
	switch (token->kind)
	{
		case TOKEN_NOT:
			/* Two in a row are left by a stray bracket between them, and count as one. */
			while (parser->next->kind == TOKEN_NOT)
				parser->next++;
			return query_tree_not(parse_operand(parser));
		case TOKEN_SCOPE:
			descend(&parser->scopes);
			tree = query_tree_scope(token->path, parse_operand(parser));
			parser->scopes--;
			return tree;
		case TOKEN_OPEN:
			descend(&parser->brackets);
			tree = parse_alternatives(parser);
			parser->brackets--;
			parser->next++;
			return tree;
		default:
			return query_tree_phrase(token->terms, token->slop);
	}
}

static QueryTree *
parse_alternatives(Parser *parser)
{
	List *alternatives = NIL;

	for (;; parser->next++)
	{
		List *all = NIL;

		while (at_operand(parser))
			all = lappend(all, parse_operand(parser));
		alternatives = lappend(alternatives, query_tree_group(NODE_AND, all));
		if (parser->next->kind != TOKEN_OR)
			return query_tree_group(NODE_OR, alternatives);
		parser->saw_or = true;
	}
}

SieveQuery *
query_parse(Slice source)
{
	QueryBuilder builder;
	Parser parser = {0};
	QueryTree *root;

	query_builder_init(&builder, true);
	parser.next = query_lex(&builder, query_builder_accept(&builder, source), SYNTAX_STRICT);
	root = parse_alternatives(&parser);

	/* With no other word to join, OR is what is being looked for. */
	if (root == NULL && parser.saw_or)
		root = query_tree_phrase(query_builder_read_terms(&builder, NIL, (Slice){"or", 2}), 0);
	return query_tree_flatten(root);
}
