/*
 * fold.c
 *	  Derives each character's key bytes and traits from its units, on first use.
 *
 * Indexes store what these rules give: changing one changes the on-disk format.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "kernel/bytes.h"
#include "text/fold.h"

/* Emoji and ideographs are all that Unicode adds from here on, and they have no case. */
#define CASELESS_FROM 0x1F000

#define COMBINING_ABOVE 230

Folded *fold_pages[UNICODE_LIMIT / FOLD_PAGE_SIZE];

static const utf8proc_property_t *
property(uint32 code)
{
	return utf8proc_get_property((utf8proc_int32_t) code);
}

/*
 * Marks that normalization may drop or reorder give no key bytes. Alphabets get a byte a
 * letter and larger scripts two, so that an anchor is about as selective in any of them.
 */
static int
make_key(const Units *units, KeyKind kind, char *key)
{
	int length = 0;

	for (int i = 0; i < units->count; i++)
	{
		uint32 code = UNIT_CODE(units->units[i]);

		if (UNIT_CLASS(units->units[i]) == UNIT_ACCENT || property(code)->combining_class != 0)
			continue;
		if (kind == KEY_UNSPACED && !unit_is_unspaced(units->units[i]))
			continue;
		if (code >= 0x3000)
			key[length++] = (char) (0x80 | code >> 7);
		key[length++] = (char) (code < 0x80 ? code : 0x80 | code);
	}
	return length;
}

static bool
changes_in_words(uint32 code, const Units *units)
{
	utf8proc_int32_t composed[FOLD_MAX_UNITS];
	bool only_separators = units->count > 0;
	UnitClass first = units->count > 0 ? UNIT_CLASS(units->units[0]) : UNIT_SEPARATOR;

	for (int i = 0; i < units->count; i++)
	{
		UnitClass class = UNIT_CLASS(units->units[i]);

		if (class == UNIT_ACCENT && first != UNIT_SEPARATOR &&
		    unit_drops_accent(units->units[0], units->units[i]))
			return true;

		/* It may be the end of a name, such as C++. */
		if (UNIT_CODE(units->units[i]) == '+' || UNIT_CODE(units->units[i]) == '#')
			return true;
		only_separators &= class == UNIT_SEPARATOR;
		composed[i] = (utf8proc_int32_t) UNIT_CODE(units->units[i]);
	}
	if (only_separators)
		return false;
	return first >= UNIT_ACCENT ||
	       utf8proc_normalize_utf32(composed, units->count, UTF8PROC_COMPOSE | UTF8PROC_STABLE) !=
	           1 ||
	       (uint32) composed[0] != code;
}

static uint8
find_traits(uint32 code, const Units *units, bool has_unspaced_key)
{
	unsigned traits = has_unspaced_key ? TRAIT_BIT(TRAIT_UNSPACED) : 0;

	if (code < 0x80)
		return 0;

	/* In Lithuanian and Turkish, a mark above decides what the I before it becomes. */
	if ((uint32) utf8proc_tolower((utf8proc_int32_t) code) != code ||
	    property(code)->combining_class == COMBINING_ABOVE)
		traits |= TRAIT_BIT(TRAIT_CASED);
	if (changes_in_words(code, units))
		traits |= TRAIT_BIT(TRAIT_UNFOLDED);
	if (charset_is_opaque(code) ||
	    (property(code)->category == UTF8PROC_CATEGORY_CN && code < CASELESS_FROM))
		traits |= TRAIT_BIT(TRAIT_UNKNOWN) | TRAIT_BIT(TRAIT_CASED);
	return (uint8) traits;
}

const Folded *
fold_compute(uint32 code)
{
	Folded **page = &fold_pages[code / FOLD_PAGE_SIZE];
	Folded folded;
	Units units = units_of_character(code);
	Unit *stored;
	char *key;

	if (*page == NULL)
		*page = MemoryContextAllocZero(TopMemoryContext, FOLD_PAGE_SIZE * sizeof(Folded));

	/* The units, at most two bytes of each kind of key for each, and the padding. */
	stored = MemoryContextAllocZero(TopMemoryContext, units.count * (sizeof(Unit) + 4) + 4);
	memcpy(stored, units.units, units.count * sizeof(Unit));
	key = (char *) (stored + units.count);
	for (KeyKind kind = KEY_ALL; kind <= KEY_UNSPACED; kind++)
	{
		folded.keys[kind] = key;
		folded.key_lengths[kind] = (uint8) make_key(&units, kind, key);
		key += folded.key_lengths[kind];
	}
	folded.units = stored;
	folded.unit_count = (uint8) units.count;
	folded.traits = find_traits(code, &units, folded.key_lengths[KEY_UNSPACED] > 0);
	(*page)[code % FOLD_PAGE_SIZE] = folded;
	return &(*page)[code % FOLD_PAGE_SIZE];
}

unsigned
fold_traits(Slice text)
{
	const char *end = text.bytes + text.length;
	unsigned traits = 0;

	for (const char *at = text.bytes; at < end;)
		if (end - at >= 8 && bytes_are_ascii(at, 8))
			at += 8;
		else
		{
			CHECK_FOR_INTERRUPTS();
			traits |= fold_character(utf8_next(&at, end))->traits;
		}
	return traits;
}

uint32
fold_unicode_version(void)
{
	static uint32 version;

	if (version == 0)
	{
		char *at = unconstify(char *, utf8proc_unicode_version());
		uint32 parsed = 0;

		for (int i = 0; i < 3; i++)
			parsed = parsed * 100 + (uint32) strtoul(at + (*at == '.'), &at, 10);
		version = parsed;
	}
	return version;
}
