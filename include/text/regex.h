/*
 * regex.h
 *	  The literals that any match of a regular expression contains.
 *
 * This only ever errs towards requiring less: what it does not understand requires nothing.
 */
#ifndef SIEVE_TEXT_REGEX_H
#define SIEVE_TEXT_REGEX_H

#include "nodes/pg_list.h"

#include "text/charset.h"

/* A literal, or all or any of its children. NULL requires nothing. */
typedef struct Required
{
	Slice literal;
	List *children;
	bool any;
} Required;

typedef struct RegexLiterals
{
	Required *required;
	bool ignore_case; /* after the expression's own options */
	bool is_literal;  /* the expression is the one literal and nothing else */
} RegexLiterals;

/* The expression is in UTF-8, and need not be valid. */
extern RegexLiterals regex_literals(Slice expression, bool ignore_case);

#endif
