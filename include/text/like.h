/*
 * like.h
 *	  LIKE patterns, and the wildcards of query words, taken apart into literals.
 *
 * A pattern is a list of pieces with '%' between them. A piece is a list of literals, each
 * after some number of '_'. Everything is UTF-8.
 */
#ifndef SIEVE_TEXT_LIKE_H
#define SIEVE_TEXT_LIKE_H

#include "kernel/needle.h"
#include "text/charset.h"

typedef struct LikeLiteral
{
	Slice text;   /* empty if the piece ends in '_' */
	uint32 skip;  /* the characters that come before it */
	bool floats;  /* a '%' comes before it, so it starts a piece */
	Needle *head; /* made on first use */
} LikeLiteral;

typedef struct LikePattern
{
	LikeLiteral *literals;
	int literal_count;
	bool open_ended; /* it ends in '%' */
	bool has_skips;
	bool ignore_case; /* of ASCII letters */
} LikePattern;

/* NULL if the pattern ends in a lone escape character, for which the server may raise an error. */
extern LikePattern *like_parse(Slice pattern, bool ignore_case);

/* A pattern in which '*' stands for '%' and nothing else is special. */
extern LikePattern *like_parse_wildcards(Slice pattern);

typedef enum LikePlace
{
	LIKE_WHOLE,
	LIKE_AT_START,
	LIKE_ANYWHERE
} LikePlace;

extern LikePattern *like_from_literal(Slice literal, LikePlace place);

extern bool like_matches(LikePattern *pattern, Slice text);

/* The same for a pattern made of one literal, which occurs at every character if it is empty. */
extern const char *like_find_occurrence(LikePattern *pattern, const char *from, const char *end);

#endif
