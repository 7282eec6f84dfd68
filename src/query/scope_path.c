/*
 * scope_path.c
 *	  The spelling of a scope's path: author.name, "key with spaces", body[].text.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "query/builder.h"

static const char *
parse_quoted_key(const char *at, const char *end, StringInfo path)
{
	for (at++; at < end && *at != '"'; at++)
	{
		if (*at == '\\' && at + 1 < end)
			at++;
		appendStringInfoChar(path, *at);
	}
	return at < end ? at + 1 : NULL;
}

static bool
at_array_step(const char *at, const char *end)
{
	return end - at >= 2 && at[0] == '[' && at[1] == ']';
}

static const char *
parse_bare_key(const char *at, const char *end, const char *stops, StringInfo path)
{
	const char *start = at;

	while (at < end && *at != '.' && *at != '"' && !strchr(stops, *at) && !at_array_step(at, end))
		appendStringInfoChar(path, *at++);
	return at > start ? at : NULL;
}

const char *
path_parse(const char *at, const char *end, const char *stops, StringInfo path)
{
	for (;; at++)
	{
		CHECK_FOR_INTERRUPTS();
		at = at < end && *at == '"' ? parse_quoted_key(at, end, path)
		                            : parse_bare_key(at, end, stops, path);
		if (at == NULL)
			return NULL;
		appendStringInfoChar(path, '\0');
		while (at_array_step(at, end))
			at += 2;
		if (at == end || *at != '.')
			return at;
	}
}

static void
print_key(const char *key, StringInfo out)
{
	bool bare = *key != '\0';

	for (const char *at = key; *at != '\0'; at++)
		bare &= is_ascii_word_byte(*at) || IS_HIGHBIT_SET(*at);
	if (bare)
	{
		appendStringInfoString(out, key);
		return;
	}
	appendStringInfoChar(out, '"');
	for (const char *at = key; *at != '\0'; at++)
	{
		if (*at == '"' || *at == '\\')
			appendStringInfoChar(out, '\\');
		appendStringInfoChar(out, *at);
	}
	appendStringInfoChar(out, '"');
}

void
path_print(Slice path, StringInfo out)
{
	for (const char *key = path.bytes; key < path.bytes + path.length; key += strlen(key) + 1)
	{
		if (key > path.bytes)
			appendStringInfoChar(out, '.');
		print_key(key, out);
	}
}
