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

/* The tokens up to a TOKEN_END, with balanced brackets. OR and '~' are syntax only for a builder
 * that takes wildcards. */
extern Token *query_lex(QueryBuilder *builder, Slice text);

#endif
