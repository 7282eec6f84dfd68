/*
 * lexer.h
 *	  The tokens of search-box syntax.
 */
#ifndef SIEVE_QUERY_LEXER_H
#define SIEVE_QUERY_LEXER_H

#include "query/builder.h"

typedef enum TokenKind
{
	TOKEN_PHRASE,
	TOKEN_OR,
	TOKEN_NOT,
	TOKEN_SCOPE,
	TOKEN_OPEN,
	TOKEN_CLOSE,
	TOKEN_END
} TokenKind;

typedef struct Token
{
	TokenKind kind;
	List *terms; /* of a phrase; NIL if it is all punctuation */
	uint32 slop;
	bool is_quoted;
	Slice path;
} Token;

typedef enum Syntax
{
	SYNTAX_SIGNS, /* quotes, a minus and scopes, with brackets to carry those */
	SYNTAX_PLAIN, /* none */
	SYNTAX_WEB,   /* the signs, OR and wildcards */
	SYNTAX_STRICT /* those, and '~' */
} Syntax;

/* The tokens up to a TOKEN_END, with balanced brackets. The builder reads any wildcards. */
extern Token *query_lex(QueryBuilder *builder, Slice text, Syntax syntax);

#endif
