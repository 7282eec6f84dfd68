/*
 * slug.c
 *	  Keeps a heading's letters, digits and hyphens, in lower case, with a hyphen for each space.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "document/slug.h"
#include "text/charset.h"

#define DOTTED_CAPITAL_I 0x130
#define CAPITAL_SIGMA 0x3A3

static bool
is_kept(utf8proc_int32_t code)
{
	utf8proc_category_t category = utf8proc_category(code);

	/* The letters in circles and squares are symbols, but alphabetic. */
	return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NL) ||
	       category == UTF8PROC_CATEGORY_PC || charset_is_opaque(code) ||
	       (code >= 0x24B6 && code <= 0x24E9) || (code >= 0x1F130 && code <= 0x1F149) ||
	       (code >= 0x1F150 && code <= 0x1F169) || (code >= 0x1F170 && code <= 0x1F189);
}

static bool
has_case(utf8proc_int32_t code)
{
	utf8proc_category_t category = utf8proc_category(code);

	return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LT;
}

char *
slug_of(Slice heading)
{
	const char *end = heading.bytes + heading.length;
	utf8proc_int32_t previous = 0;
	StringInfoData slug;

	initStringInfo(&slug);
	for (const char *at = heading.bytes; at < end;)
	{
		utf8proc_int32_t code = (utf8proc_int32_t) utf8_next(&at, end);
		const char *ahead = at;
		utf8proc_uint8_t bytes[UTF8_MAX_BYTES];

		if (code == ' ' || code == '-')
			appendStringInfoChar(&slug, '-');
		else if (code == DOTTED_CAPITAL_I)
			appendStringInfoString(&slug, "i\u0307");
		else if (code == CAPITAL_SIGMA && has_case(previous) &&
		         (at == end || !has_case((utf8proc_int32_t) utf8_next(&ahead, end))))
			appendStringInfoString(&slug, "ς");
		else if (is_kept(code))
			appendBinaryStringInfo(&slug, (char *) bytes,
			                       (int) utf8proc_encode_char(utf8proc_tolower(code), bytes));
		previous = code;
	}
	return slug.data;
}
