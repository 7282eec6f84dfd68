/*
 * parse.c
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

static Draft *parse_alternatives(Parser *parser);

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

static Draft *
parse_operand(Parser *parser)
{
	const Token *token = parser->next;
	Draft *draft;

	if (!at_operand(parser))
		return NULL;
	parser->next++;
	switch (token->kind)
	{
		case TOKEN_NOT:
			/* Two in a row are left by a stray bracket between them, and count as one. */
			while (parser->next->kind == TOKEN_NOT)
				parser->next++;
			return draft_not(parse_operand(parser));
		case TOKEN_SCOPE:
			descend(&parser->scopes);
			draft = draft_scope(token->path, parse_operand(parser));
			parser->scopes--;
			return draft;
		case TOKEN_OPEN:
			descend(&parser->brackets);
			draft = parse_alternatives(parser);
			parser->brackets--;
			parser->next++;
			return draft;
		default:
			return token->phrase;
	}
}

static Draft *
parse_alternatives(Parser *parser)
{
	List *alternatives = NIL;

	for (;; parser->next++)
	{
		List *all = NIL;

		while (at_operand(parser))
			all = lappend(all, parse_operand(parser));
		alternatives = lappend(alternatives, draft_group(NODE_AND, all));
		if (parser->next->kind != TOKEN_OR)
			return draft_group(NODE_OR, alternatives);
		parser->saw_or = true;
	}
}

SieveQuery *
query_parse(Slice source)
{
	Drafter drafter;
	Parser parser = {0};
	Draft *root;

	drafter_init(&drafter, true);
	parser.next = query_lex(&drafter, drafter_accept(&drafter, source));
	root = parse_alternatives(&parser);

	/* With no other word to join, OR is what is being looked for. */
	if (root == NULL && parser.saw_or)
		root = draft_phrase(drafter_read_terms(&drafter, NIL, (Slice){"or", 2}), 0);
	return draft_finish(root);
}
