/*
 * restyle.c
 *	  Gives a corrected word the capitals and accents that were typed.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "text/charset.h"
#include "text/restyle.h"

static Uint32Vector
decode(Slice text)
{
	Uint32Vector codes;

	vector_init(&codes);
	for (const char *at = text.bytes; at < text.bytes + text.length;)
		*vector_add(&codes) = utf8_next(&at, text.bytes + text.length);
	return codes;
}

static bool
is_capital(uint32 code)
{
	return utf8proc_category((int32) code) == UTF8PROC_CATEGORY_LU;
}

static bool
is_in_capitals(const Uint32Vector *codes)
{
	for (size_t i = 0; i < codes->count; i++)
		if (utf8proc_category((int32) codes->items[i]) == UTF8PROC_CATEGORY_LL)
			return false;
	return is_capital(codes->items[0]);
}

static Slice
encode(uint32 code, uint8 *room)
{
	return (Slice){(char *) room, utf8proc_encode_char((int32) code, room)};
}

/* The server's encoding can have a letter and lack its capital. */
static void
append_letter(StringInfo out, uint32 code, bool as_capital)
{
	uint32 capital = (uint32) utf8proc_toupper((int32) code);
	uint8 room[4];

	if (as_capital && charset_can_spell(encode(capital, room)))
		code = capital;
	append_slice(out, encode(code, room));
}

/* The letters before and after the mistake stay as typed, if each of them folds to one. */
void
append_restyled(StringInfo out, Slice word, Slice typed, Slice typed_folded)
{
	Uint32Vector right = decode(word);
	Uint32Vector spelled = decode(typed);
	Uint32Vector wrong = decode(typed_folded);
	size_t shared = spelled.count == wrong.count ? Min(right.count, wrong.count) : 0;
	bool in_capitals = is_in_capitals(&spelled);
	size_t head = 0;
	size_t tail = 0;

	while (head < shared && right.items[head] == wrong.items[head])
		head++;

	/* A first letter's case belongs to its place, so the tail never takes one. */
	while (Max(head, 1) + tail < shared &&
	       right.items[right.count - 1 - tail] == wrong.items[wrong.count - 1 - tail])
		tail++;
	for (size_t i = 0; i < right.count; i++)
		if (i < head)
			append_letter(out, spelled.items[i], false);
		else if (right.count - i <= tail)
			append_letter(out, spelled.items[spelled.count - (right.count - i)], false);
		else
			append_letter(out, right.items[i],
			              in_capitals || (i == 0 && is_capital(spelled.items[0])));
}
