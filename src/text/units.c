/*
 * units.c
 *	  Unicode's decompositions and case folding, and what searching needs beyond them.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "compat.h"
#include "text/charset.h"
#include "text/units.h"

typedef struct Range
{
	uint32 first;
	uint32 last;
} Range;

/* clang-format off */

/* What people leave out when they type, or cannot see. */
static const Range ignored[] = {
	/* the soft hyphen, joiners, marks of direction, variation selectors, tags, the byte-order mark */
	{0xAD, 0xAD}, {0x34F, 0x34F}, {0x61C, 0x61C}, {0x180B, 0x180D}, {0x200C, 0x200F},
	{0x202A, 0x202E}, {0x2060, 0x2060}, {0x2066, 0x2069}, {0xFE00, 0xFE0F}, {0xFEFF, 0xFEFF},
	{0xE0020, 0xE007F}, {0xE0100, 0xE01EF},
	/* the tatweel; a filler that NFC may eat; skin tones */
	{0x640, 0x640}, {0x11A7, 0x11A7}, {0x1F3FB, 0x1F3FF}};

/* Hebrew, Arabic and Syriac, in which every mark is optional. */
static const Range abjads[] = {{0x590, 0x74F}, {0x870, 0x8FF}, {0xFB1E, 0xFB1E}};

static const Range indic[] = {{0x900, 0xDFF}};

static const Range accents[] = {
	{0x300, 0x36F}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF}, {0x20D0, 0x20FF}, {0xFE20, 0xFE2F}};

static const Range latin_and_greek[] = {
	{0, 0x3FF}, {0x1D00, 0x1FFF}, {0x2C60, 0x2C7F}, {0xA720, 0xA7FF}, {0xAB30, 0xAB6F},
	{0x1DF00, 0x1DFFF}};

/* Thai, Lao, Myanmar, Hangul, Khmer, kana and Han, after decomposition. */
static const Range unspaced[] = {
	{0xE00, 0xEFF}, {0x1000, 0x109F}, {0x1100, 0x11FF}, {0x1780, 0x17FF}, {0x3005, 0x30FF},
	{0x31F0, 0x31FF}, {0x3400, 0x9FFF}, {0xA960, 0xA97F}, {0xA9E0, 0xA9FF}, {0xAA60, 0xAA7F},
	{0xD7B0, 0xD7FF}, {0xF900, 0xFAFF}, {0x1AFF0, 0x1B16F}, {0x20000, 0x3FFFF}};

/* Unicode counts these as pictographs, but in text they are signs, arrows and bullets. */
static const Range not_emoji[] = {{0, 0x21FF}, {0x25A0, 0x25FF}, {0x3030, 0x303D}};

static const Range flags[] = {{0x1F1E6, 0x1F1FF}};
static const Range jamo_vowels[] = {{0x1160, 0x11A7}, {0xD7B0, 0xD7C6}};
static const Range jamo_finals[] = {{0x11A8, 0x11FF}, {0xD7CB, 0xD7FB}};

/* Characters that Unicode does not decompose, after what each of them is searched as. */
static const char *const substitutes[][2] = {
	/* Latin ligatures, and letters with a stroke, a hook or a tail, or in small capitals */
	{"a", "ⱥᴀᶏ"}, {"aa", "ꜳ"}, {"ae", "æᴁ"}, {"ao", "ꜵ"}, {"au", "ꜷ"}, {"av", "ꜹꜻ"}, {"ay", "ꜽ"},
	{"b", "ƀɓƃʙᴃᵬᶀ"}, {"c", "ƈȼɕᴄꞓ"}, {"d", "ðđɖɗƌȡᴅᴆᵭᶁᶑꝱꝺ"}, {"db", "ȸ"}, {"dz", "ʣʥ"},
	{"e", "ɛɇᴇᶒᶓⱸ"}, {"f", "ƒᵮᶂꜰꝼ"}, {"g", "ɠǥɡɢʛᶃꞡ"}, {"h", "ħɦɧʜⱨ"}, {"hv", "ƕ"},
	{"i", "ıɩɨɪᵻᶖ"}, {"j", "ȷɉɟʝᴊ"}, {"k", "ƙᴋᶄⱪꝁꝃꝅꞣ"}, {"l", "łƚȴɫɬɭʟᴌᶅⱡꝇꝉꝲ"}, {"ll", "ỻ"},
	{"ls", "ʪ"}, {"lz", "ʫ"}, {"m", "ɱᴍᵯᶆꝳ"}, {"n", "ŋɲƞȵɳɴᵰᶇꝴꞑꞥ"}, {"o", "øᴏⱺꝋꝍ"}, {"oe", "œɶ"},
	{"oi", "ƣ"}, {"oo", "ꝏ"}, {"p", "ƥᴘᵱᵽᶈꝑꝓꝕ"}, {"q", "ĸʠꝗꝙ"}, {"qp", "ȹ"}, {"r", "ɍɼɽɾʀᵲᵳᶉꝵꝶꞧ"},
	{"s", "ȿʂᵴᶊẜẝꜱꞩ"}, {"t", "ŧƫƭʈȶⱦᴛᵵꝷꞇ"}, {"th", "þᵺꝥꝧ"}, {"ts", "ʦ"}, {"u", "ʉᴜᵾᶙ"},
	{"ue", "ᵫ"}, {"v", "ʋᴠᶌỽⱱⱴꝟ"}, {"vy", "ꝡ"}, {"w", "ᴡⱳ"}, {"x", "ᶍ"}, {"y", "ƴɏʏỿ"},
	{"z", "ƶȥɀʐʑᴢᵶᶎⱬ"},
	/* letters that are typed as an apostrophe; the sharp sign; the Arabic decimal point */
	{"'", "ʹʺʻʼʽʾʿˈˋꞌ"}, {"#", "♯"}, {".", "\u066B"},
	/* the Arabic, Persian and Urdu forms of alef, kaf, heh and yeh */
	{"\u0627", "\u0671\u0672\u0673"}, {"\u0643", "\u06A9\u06AA"},
	{"\u0647", "\u0629\u06C1\u06C3\u06D5"}, {"\u064A", "\u0649\u06CC\u06D2"},
	/* Yiddish digraphs; the Devanagari candrabindu, which is often typed as an anusvara */
	{"\u05D5\u05D5", "\u05F0"}, {"\u05D5\u05D9", "\u05F1"}, {"\u05D9\u05D9", "\u05F2"},
	{"\u0902", "\u0901"}};

/* clang-format on */

/* Stress is marked on these. On a consonant, the same marks make another letter. */
#define CYRILLIC_VOWELS "аеиоуыэюяєіъ"
#define STRESS_MARKS "\u0300\u0301\u0302\u030F\u0311"

#define CYRILLIC_IE 0x435
#define DIAERESIS 0x308
#define NUKTA_CLASS 7

#define IN_RANGES(code, ranges) in_ranges(code, ranges, lengthof(ranges))

static bool
in_ranges(uint32 code, const Range *ranges, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (code >= ranges[i].first && code <= ranges[i].last)
			return true;
	return false;
}

static bool
is_among(uint32 code, const char *characters)
{
	const char *end = characters + strlen(characters);

	while (characters < end)
		if (utf8_next(&characters, end) == code)
			return true;
	return false;
}

static const utf8proc_property_t *
property(uint32 code)
{
	return utf8proc_get_property((utf8proc_int32_t) code);
}

static bool
is_mark(uint32 code)
{
	return property(code)->category >= UTF8PROC_CATEGORY_MN &&
	       property(code)->category <= UTF8PROC_CATEGORY_ME;
}

static bool
is_emoji(uint32 code)
{
	return property(code)->boundclass == UTF8PROC_BOUNDCLASS_EXTENDED_PICTOGRAPHIC &&
	       !IN_RANGES(code, not_emoji);
}

static bool
is_ignored(uint32 code)
{
	return IN_RANGES(code, ignored) || (IN_RANGES(code, abjads) && is_mark(code)) ||
	       (IN_RANGES(code, indic) && property(code)->combining_class == NUKTA_CLASS);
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
	if (is_mark(code))
		return IN_RANGES(code, accents) ? UNIT_ACCENT : UNIT_MARK;
	if (IN_RANGES(code, flags))
		return UNIT_FLAG;
	if (is_emoji(code))
		return UNIT_UNSPACED;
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
add_unit(Units *out, UnitClass class, uint32 code)
{
	if (out->count < FOLD_MAX_UNITS)
		out->units[out->count++] = UNIT(class, code);
}

/* Every script's digits stand in order from 0 to 9, and some such runs are adjacent. */
static uint32
ascii_digit(uint32 code)
{
	uint32 first = code;

	while (property(first - 1)->category == UTF8PROC_CATEGORY_ND)
		first--;
	return '0' + (code - first) % 10;
}

/* For a code point that neither decomposes nor has another case. */
static void
add_substituted(Units *out, uint32 code)
{
	for (size_t i = 0; code >= 0x80 && i < lengthof(substitutes); i++)
		if (is_among(code, substitutes[i][1]))
		{
			for (const char *at = substitutes[i][0], *end = at + strlen(at); at < end;)
			{
				code = utf8_next(&at, end);
				add_unit(out, classify(code), code);
			}
			return;
		}
	if (property(code)->category == UTF8PROC_CATEGORY_ND)
		code = ascii_digit(code);
	add_unit(out, classify(code), code);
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
	const utf8proc_property_t *own = property(code);
	bool is_shifted = own->decomp_type == UTF8PROC_DECOMP_TYPE_SUPER ||
	                  own->decomp_type == UTF8PROC_DECOMP_TYPE_SUB;
	int count;

	if (is_ignored(code))
		return;

	count = map(code, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, parts);
	if (count == 1 && is_shifted && parts[0] >= '0' && parts[0] <= '9')
	{
		add_unit(out,
		         own->decomp_type == UTF8PROC_DECOMP_TYPE_SUB ? UNIT_SUBSCRIPT : UNIT_SUPERSCRIPT,
		         (uint32) parts[0]);
		return;
	}

	/* The Greek iota subscript is an accent, though case folding would make it a letter. */
	if (count == 0 && !IN_RANGES(code, accents))
		count = map(code, UTF8PROC_CASEFOLD, parts);
	if (count == 0)
		add_substituted(out, code);
	for (int i = 0; i < count; i++)
		expand((uint32) parts[i], out);
}

/*
 * Fractions, enclosed numbers and symbols such as the numero and trade mark signs are no part of a
 * word beside them. A squared unit of measure is, like the letters that it stands for.
 */
static bool
stands_alone(uint32 code, const Units *units)
{
	const utf8proc_property_t *own = property(code);

	if (units->count == 0)
		return false;
	if (own->category == UTF8PROC_CATEGORY_NO)
		return UNIT_CLASS(units->units[0]) != UNIT_SUPERSCRIPT &&
		       UNIT_CLASS(units->units[0]) != UNIT_SUBSCRIPT;
	return own->category >= UTF8PROC_CATEGORY_SM && own->category <= UTF8PROC_CATEGORY_SO &&
	       units->count > 1 && UNIT_CLASS(units->units[units->count - 1]) != UNIT_ACCENT &&
	       own->decomp_type != 0 && own->decomp_type != UTF8PROC_DECOMP_TYPE_SQUARE;
}

Units
units_of_character(uint32 code)
{
	Units units = {.count = 0};
	Units spaced = {{UNIT(UNIT_SEPARATOR, ' ')}, 1};

	expand(code, &units);
	if (!stands_alone(code, &units))
		return units;
	expand(code, &spaced);
	add_unit(&spaced, UNIT_SEPARATOR, ' ');
	return spaced;
}

bool
unit_drops_accent(Unit base, Unit accent)
{
	if (UNIT_CLASS(base) == UNIT_LETTER)
		return (UNIT_CODE(base) == CYRILLIC_IE && UNIT_CODE(accent) == DIAERESIS) ||
		       (is_among(UNIT_CODE(accent), STRESS_MARKS) &&
		        is_among(UNIT_CODE(base), CYRILLIC_VOWELS));
	return UNIT_CLASS(base) <= UNIT_SUBSCRIPT;
}

bool
unit_is_unspaced(Unit unit)
{
	return UNIT_CLASS(unit) == UNIT_UNSPACED || UNIT_CLASS(unit) == UNIT_FLAG ||
	       (UNIT_CLASS(unit) != UNIT_SEPARATOR && IN_RANGES(UNIT_CODE(unit), unspaced));
}
