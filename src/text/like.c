/*
 * like.c
 *	  Parses patterns and matches them without backtracking.
 *
 * Taking the leftmost place for each piece leaves the most room for the rest, so a piece is
 * never moved again once it has one.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "kernel/bytes.h"
#include "kernel/utf8.h"
#include "text/like.h"

/* How much is searched between checks for interrupts. */
#define STRIDE (1 << 20)

typedef struct Syntax
{
	int any_run;
	int any_character;
	int escape;
} Syntax;

#define NO_SIGN (-1)

static LikeLiteral *
add_literal(LikePattern *pattern, const char *bytes)
{
	int count = pattern->literal_count++;

	/* The array doubles whenever the count reaches a power of two. */
	if (count == 0)
		pattern->literals = palloc(sizeof(LikeLiteral));
	else if ((count & (count - 1)) == 0)
		pattern->literals = repalloc_huge(pattern->literals, sizeof(LikeLiteral) * 2 * count);
	pattern->literals[count] = (LikeLiteral){.text = {bytes, 0}, .floats = pattern->open_ended};
	pattern->open_ended = false;
	return &pattern->literals[count];
}

static LikePattern *
parse(Slice source, Syntax syntax)
{
	LikePattern *pattern = palloc0(sizeof(LikePattern));
	char *out = palloc(source.length);
	LikeLiteral *literal = NULL;

	for (size_t i = 0; i < source.length; i++)
	{
		int byte = (uint8) source.bytes[i];

		if (byte == syntax.any_run)
		{
			pattern->open_ended = true;
			literal = NULL;
			continue;
		}
		if (literal == NULL || (byte == syntax.any_character && literal->text.length > 0))
			literal = add_literal(pattern, out);
		if (byte == syntax.any_character)
		{
			literal->skip++;
			pattern->has_skips = true;
			continue;
		}
		if (byte == syntax.escape && ++i == source.length)
			return NULL;
		*out++ = source.bytes[i];
		literal->text.length++;
	}
	return pattern;
}

LikePattern *
like_parse(Slice pattern, bool ignore_case)
{
	LikePattern *parsed = parse(pattern, (Syntax){'%', '_', '\\'});

	if (parsed != NULL)
		parsed->ignore_case = ignore_case;
	return parsed;
}

LikePattern *
like_parse_wildcards(Slice pattern)
{
	return parse(pattern, (Syntax){'*', NO_SIGN, NO_SIGN});
}

LikePattern *
like_from_literal(Slice literal, LikePlace place)
{
	LikePattern *pattern = parse(literal, (Syntax){NO_SIGN, NO_SIGN, NO_SIGN});

	pattern->open_ended = place != LIKE_WHOLE;
	if (pattern->literal_count > 0)
		pattern->literals[0].floats = place == LIKE_ANYWHERE;
	return pattern;
}

static bool
literal_is_at(const LikePattern *pattern, Slice literal, const char *at, const char *end)
{
	if ((size_t) (end - at) < literal.length)
		return false;
	if (!pattern->ignore_case)
		return memcmp(at, literal.bytes, literal.length) == 0;
	for (size_t i = 0; i < literal.length; i++)
		if (ascii_lower((uint8) at[i]) != ascii_lower((uint8) literal.bytes[i]))
			return false;
	return true;
}

/* The first place in [from, end) where the literal stands, or NULL. It is not empty. */
static const char *
find_literal(LikePattern *pattern, int number, const char *from, const char *end)
{
	LikeLiteral *literal = &pattern->literals[number];

	if (literal->head == NULL)
	{
		literal->head = MemoryContextAlloc(GetMemoryChunkContext(pattern), sizeof(Needle));
		needle_init(literal->head, literal->text.bytes, literal->text.length, pattern->ignore_case,
		            NULL);
	}
	while (end - from >= (ptrdiff_t) literal->text.length)
	{
		size_t starts = Min(end - from - literal->text.length + 1, STRIDE);
		const char *found = needle_find(literal->head, from, starts + literal->head->length - 1);

		if (found != NULL && (literal->text.length <= NEEDLE_MAX_BYTES ||
		                      literal_is_at(pattern, literal->text, found, end)))
			return found;
		from = found != NULL ? found + 1 : from + starts;
		CHECK_FOR_INTERRUPTS();
	}
	return NULL;
}

const char *
like_find_occurrence(LikePattern *pattern, const char *from, const char *end)
{
	CHECK_FOR_INTERRUPTS();
	if (pattern->literal_count > 0)
		return find_literal(pattern, 0, from, end);
	while (from < end && !utf8_starts_character(from, charset_joins_opaque()))
		from++;
	return from < end ? from : NULL;
}

/* NULL if the text is too short. */
static const char *
skip_characters(const char *at, const char *end, uint32 count)
{
	for (; count > 0; count--)
	{
		if (at == end)
			return NULL;
		utf8_next(&at, end);
	}
	return at;
}

/* Matches the literals [first, last) at a given place. Returns where they end, or NULL. */
static const char *
match_at(const LikePattern *pattern, int first, int last, const char *at, const char *end)
{
	for (int i = first; i < last; i++)
	{
		const LikeLiteral *literal = &pattern->literals[i];

		at = skip_characters(at, end, literal->skip);
		if (at == NULL || !literal_is_at(pattern, literal->text, at, end))
			return NULL;
		at += literal->text.length;
	}
	return at;
}

/* The same at the leftmost place that will do. */
static const char *
match_leftmost(LikePattern *pattern, int first, int last, const char *at, const char *end)
{
	const LikeLiteral *literal = &pattern->literals[first];

	at = skip_characters(at, end, literal->skip);
	if (at == NULL || literal->text.length == 0)
		return at;
	for (; (at = find_literal(pattern, first, at, end)) != NULL; at++)
	{
		const char *after = match_at(pattern, first + 1, last, at + literal->text.length, end);

		if (after != NULL)
			return after;
		CHECK_FOR_INTERRUPTS();
	}
	return NULL;
}

/* The same at the very end of the text, and not before at. */
static const char *
match_rightmost(const LikePattern *pattern, int first, int last, const char *at, const char *end)
{
	const char *start = end;
	size_t characters = 0;

	for (int i = first; i < last; i++)
		characters += pattern->literals[i].skip +
		              utf8_count(pattern->literals[i].text.bytes, pattern->literals[i].text.length);
	while (characters > 0 && start > at)
		characters -= !utf8_is_continuation(*--start);
	return match_at(pattern, first, last, start, end);
}

bool
like_matches(LikePattern *pattern, Slice text)
{
	const char *at = text.bytes;
	const char *end = at + text.length;

	for (int first = 0, last; first < pattern->literal_count && at != NULL; first = last)
	{
		for (last = first + 1; last < pattern->literal_count && !pattern->literals[last].floats;)
			last++;
		if (!pattern->literals[first].floats)
			at = match_at(pattern, first, last, at, end);
		else if (last < pattern->literal_count || pattern->open_ended)
			at = match_leftmost(pattern, first, last, at, end);
		else
			at = match_rightmost(pattern, first, last, at, end);
	}
	return at != NULL && (pattern->open_ended || at == end);
}
