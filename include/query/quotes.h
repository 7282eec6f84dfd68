/*
 * quotes.h
 *	  The quotation marks that make a phrase, in any language's style.
 */
#ifndef SIEVE_QUERY_QUOTES_H
#define SIEVE_QUERY_QUOTES_H

#include "slice.h"

#define QUOTE_STYLES 5

/* Where a text's last closing marks are, so that an unclosed quote is known for one at once. */
typedef struct Quotes
{
	const char *end;
	const char *last_closers[QUOTE_STYLES];
	const char *last_straight;
} Quotes;

extern Quotes quotes_survey(Slice text);

/* Whether a mark at this place opens a quotation that is closed. */
extern bool quotes_open_at(const Quotes *quotes, const char *at);

/* For such a place: what is quoted. It moves *at past the closing mark. */
extern Slice quotes_take(const Quotes *quotes, const char **at);

#endif
