/*
 * quotes.c
 *	  Pairs quotation marks. Languages disagree on which opens and which closes, so either may.
 *
 * Single curly quotes are left out, since they are apostrophes too.
 */
#include "postgres.h"

#include "kernel/utf8.h"
#include "query/quotes.h"

#define NO_STYLE (-1)

typedef struct Mark
{
	int style;
	bool opens;
	bool closes;
} Mark;

static Mark
take_mark(const char **at, const char *end)
{
	uint32 code = utf8_next(at, end);

	if (code == '"' || (code >= 0x201C && code <= 0x201F) || (code >= 0x301D && code <= 0x301F) ||
	    code == 0xFF02)
		return (Mark){0, true, true};
	if (code == 0xAB || code == 0xBB)
		return (Mark){1, true, true};
	if (code == 0x2039 || code == 0x203A)
		return (Mark){2, true, true};

	/* Corner brackets: plain, of half width, and white. */
	if (code == 0x300C || code == 0x300D || code == 0xFF62 || code == 0xFF63)
		return (Mark){3, code % 2 == 0, code % 2 == 1};
	if (code == 0x300E || code == 0x300F)
		return (Mark){4, code % 2 == 0, code % 2 == 1};
	return (Mark){NO_STYLE, false, false};
}

Quotes
quotes_survey(Slice text)
{
	Quotes quotes = {.end = text.bytes + text.length, .last_straight = text.bytes};

	for (int i = 0; i < QUOTE_STYLES; i++)
		quotes.last_closers[i] = text.bytes;
	for (const char *at = text.bytes, *next = at; at < quotes.end; at = next)
	{
		Mark mark = take_mark(&next, quotes.end);

		if (mark.closes)
			quotes.last_closers[mark.style] = at;
		if (*at == '"')
			quotes.last_straight = at;
	}
	return quotes;
}

bool
quotes_open_at(const Quotes *quotes, const char *at)
{
	const char *next = at;
	Mark mark = take_mark(&next, quotes->end);

	return mark.opens && at < quotes->last_closers[mark.style];
}

/* A straight quote is closed by another if there is one, and can have curly ones inside. */
Slice
quotes_take(const Quotes *quotes, const char **at)
{
	bool needs_straight = **at == '"' && *at < quotes->last_straight;
	int style = take_mark(at, quotes->end).style;
	const char *start = *at;

	for (;;)
	{
		const char *close = *at;
		Mark mark = take_mark(at, quotes->end);

		if (needs_straight ? *close == '"' : mark.closes && mark.style == style)
			return (Slice){start, close - start};
	}
}
