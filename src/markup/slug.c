/*
 * slug.c
 *	  Keeps a heading's letters, digits and hyphens, in lower case, with a hyphen for each space.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "text/scanning.h"
#include "markup/slug.h"
#include "text/charset.h"

#define DOTTED_CAPITAL_I 0x130
#define CAPITAL_SIGMA 0x3A3
#define MAX_NUMBER_DIGITS 9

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

static void
append_slug(StringInfo slug, Slice heading)
{
	const char *end = heading.bytes + heading.length;
	utf8proc_int32_t previous = 0;

	for (const char *at = heading.bytes; at < end;)
	{
		utf8proc_int32_t code = (utf8proc_int32_t) utf8_next(&at, end);
		const char *ahead = at;
		utf8proc_uint8_t bytes[UTF8_MAX_BYTES];

		CHECK_FOR_INTERRUPTS();
		if (code == ' ' || code == '-')
			appendStringInfoChar(slug, '-');
		else if (code == DOTTED_CAPITAL_I)
			appendStringInfoString(slug, "i\u0307");
		else if (code == CAPITAL_SIGMA && has_case(previous) &&
		         (at == end || !has_case((utf8proc_int32_t) utf8_next(&ahead, end))))
			appendStringInfoString(slug, "ς");
		else if (is_kept(code))
			appendBinaryStringInfo(slug, (char *) bytes,
			                       (int) utf8proc_encode_char(utf8proc_tolower(code), bytes));
		previous = code;
	}
}

/*
 * The table has each heading's slug, with the last number that was put after it. A numbered slug
 * need not be stored, since all the numbers up to that one are taken.
 */
static bool
is_taken_by_number(const NameTable *earlier, Slice slug)
{
	size_t start = slug.length;
	uint32 number = 0;
	const uint32 *last;

	while (start > 0 && slug.length - start < MAX_NUMBER_DIGITS &&
	       is_ascii_digit(slug.bytes[start - 1]))
		start--;
	if (start == 0 || start == slug.length || slug.bytes[start - 1] != '-' ||
	    slug.bytes[start] == '0')
		return false;
	for (size_t i = start; i < slug.length; i++)
		number = 10 * number + (slug.bytes[i] - '0');
	last = name_table_find(earlier, (Slice){slug.bytes, start - 1});
	return last != NULL && number <= *last;
}

void
slug_make(StringInfo slug, Slice heading, NameTable *earlier)
{
	uint32 *last;
	int length;

	resetStringInfo(slug);
	append_slug(slug, heading);
	length = slug->len;
	if (name_table_find(earlier, slice_of_buffer(slug)) == NULL)
	{
		name_table_add(earlier, slice_of_buffer(slug));
		if (!is_taken_by_number(earlier, slice_of_buffer(slug)))
			return;
	}
	last = name_table_find(earlier, slice_of_buffer(slug));
	do
	{
		CHECK_FOR_INTERRUPTS();
		slug->len = length;
		appendStringInfo(slug, "-%u", ++*last);
	} while (name_table_find(earlier, slice_of_buffer(slug)) != NULL);
}
