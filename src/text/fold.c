/*
 * fold.c
 *	  Derives each character's folds from utf8proc's tables, on first use.
 *
 * Indexes store what these rules give: changing one changes the on-disk format.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "kernel/bytes.h"
#include "text/fold.h"

typedef struct Range
{
	uint32 first;
	uint32 last;
} Range;

/* Soft hyphen, joiners, variation selectors, byte-order mark, and a filler that NFC may eat. */
static const Range ignored[] = {{0xAD, 0xAD},     {0x34F, 0x34F},   {0x11A7, 0x11A7},
                                {0x180B, 0x180D}, {0x200C, 0x200D}, {0x2060, 0x2060},
                                {0xFE00, 0xFE0F}, {0xFEFF, 0xFEFF}, {0xE0100, 0xE01EF}};

static const Range accents[] = {
	{0x300, 0x36F}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF}, {0x20D0, 0x20FF}, {0xFE20, 0xFE2F}};

static const Range latin_and_greek[] = {{0, 0x3FF},       {0x1D00, 0x1FFF}, {0x2C60, 0x2C7F},
                                        {0xA720, 0xA7FF}, {0xAB30, 0xAB6F}, {0x1DF00, 0x1DFFF}};

/* Thai, Lao, Myanmar, Hangul, Khmer, kana and Han, after decomposition. */
static const Range unspaced[] = {
	{0xE00, 0xEFF},   {0x1000, 0x109F}, {0x1100, 0x11FF},   {0x1780, 0x17FF},  {0x3005, 0x30FF},
	{0x31F0, 0x31FF}, {0x3400, 0x9FFF}, {0xA960, 0xA97F},   {0xA9E0, 0xA9FF},  {0xAA60, 0xAA7F},
	{0xD7B0, 0xD7FF}, {0xF900, 0xFAFF}, {0x1AFF0, 0x1B16F}, {0x20000, 0x3FFFF}};

static const Range jamo_vowels[] = {{0x1160, 0x11A7}, {0xD7B0, 0xD7C6}};
static const Range jamo_finals[] = {{0x11A8, 0x11FF}, {0xD7CB, 0xD7FB}};

/* Latin letters whose stroke, or missing dot, Unicode does not decompose. */
static const struct
{
	uint16 code;
	char plain;
} stroked[] = {{0xF8, 'o'},   {0x111, 'd'},  {0x127, 'h'}, {0x131, 'i'}, {0x142, 'l'}, {0x167, 't'},
               {0x180, 'b'},  {0x19A, 'l'},  {0x1B6, 'z'}, {0x1E5, 'g'}, {0x237, 'j'}, {0x23C, 'c'},
               {0x247, 'e'},  {0x249, 'j'},  {0x24D, 'r'}, {0x24F, 'y'}, {0x268, 'i'}, {0x289, 'u'},
               {0x1D7D, 'p'}, {0x2C65, 'a'}, {0x2C66, 't'}};

#define IN_RANGES(code, ranges) in_ranges(code, ranges, lengthof(ranges))

/* Emoji and ideographs are all that Unicode adds from here on, and they have no case. */
#define CASELESS_FROM 0x1F000

#define COMBINING_ABOVE 230

typedef struct Units
{
	Unit units[FOLD_MAX_UNITS];
	int count;
} Units;

Folded *fold_pages[UNICODE_LIMIT / FOLD_PAGE_SIZE];

static bool
in_ranges(uint32 code, const Range *ranges, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (code >= ranges[i].first && code <= ranges[i].last)
			return true;
	return false;
}

static const utf8proc_property_t *
property(uint32 code)
{
	return utf8proc_get_property((utf8proc_int32_t) code);
}

/* Before Unicode 16, only marks and jamo did. */
static bool
composes_with_previous(uint32 code UNUSED)
{
#if UTF8PROC_VERSION_MAJOR > 2 || UTF8PROC_VERSION_MINOR >= 10
	return property(code)->comb_issecond;
#else
	return false;
#endif
}

static UnitClass
classify(uint32 code)
{
	int category = property(code)->category;

	if (code == '.')
		return UNIT_DOT;
	if (charset_is_opaque(code))
		return UNIT_LETTER;
	if (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME)
		return IN_RANGES(code, accents) ? UNIT_ACCENT : UNIT_MARK;
	if (code != '_' && (category < UTF8PROC_CATEGORY_LU || category > UTF8PROC_CATEGORY_NO))
		return UNIT_SEPARATOR;
	if (IN_RANGES(code, jamo_vowels))
		return UNIT_JAMO_VOWEL;
	if (IN_RANGES(code, jamo_finals))
		return UNIT_JAMO_FINAL;
	if (composes_with_previous(code))
		return UNIT_MARK;
	if (IN_RANGES(code, unspaced))
		return UNIT_UNSPACED;
	return IN_RANGES(code, latin_and_greek) ? UNIT_PLAIN : UNIT_LETTER;
}

static void
add_unit(Units *out, uint32 code)
{
	for (size_t i = 0; i < lengthof(stroked); i++)
		if (stroked[i].code == code)
			code = (uint32) stroked[i].plain;
	if (out->count < FOLD_MAX_UNITS)
		out->units[out->count++] = UNIT(classify(code), code);
}

/* Applies one utf8proc mapping. Returns the length of the result, or 0 if nothing changes. */
static int
map(uint32 code, int options, utf8proc_int32_t *result)
{
	int unused = 0;
	utf8proc_ssize_t length =
		utf8proc_decompose_char((utf8proc_int32_t) code, result, FOLD_MAX_UNITS, options, &unused);

	if (length < 1 || length > FOLD_MAX_UNITS || (length == 1 && (uint32) result[0] == code))
		return 0;
	return (int) length;
}

/* Decomposes and case-folds until neither changes anything. */
static void
expand(uint32 code, Units *out)
{
	utf8proc_int32_t parts[FOLD_MAX_UNITS];
	int count;

	if (IN_RANGES(code, ignored))
		return;
	count = map(code, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, parts);

	/* The Greek iota subscript is an accent, though case folding would make it a letter. */
	if (count == 0 && !IN_RANGES(code, accents))
		count = map(code, UTF8PROC_CASEFOLD, parts);
	if (count == 0)
		add_unit(out, code);

	/* The trade mark and service mark signs are no part of the name before them. */
	if (code == 0x2122 || code == 0x2120)
		add_unit(out, ' ');
	for (int i = 0; i < count; i++)
		expand((uint32) parts[i], out);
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
		UnitClass class = UNIT_CLASS(units->units[i]);

		if (class == UNIT_ACCENT || property(code)->combining_class != 0)
			continue;
		if (kind == KEY_UNSPACED && (class == UNIT_SEPARATOR || !IN_RANGES(code, unspaced)))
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

		if (class == UNIT_ACCENT && (first == UNIT_PLAIN || code == 0x451))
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
	Units units = {.count = 0};
	Unit *stored;
	char *key;

	if (*page == NULL)
		*page = MemoryContextAllocZero(TopMemoryContext, FOLD_PAGE_SIZE * sizeof(Folded));
	expand(code, &units);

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
