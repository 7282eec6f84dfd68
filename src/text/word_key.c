/*
 * word_key.c
 *	  Reads a word's accents and changes of case from the text that it came from.
 *
 * Indexes store what these rules give: changing one changes the on-disk format.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "miscadmin.h"

#include "kernel/bytes.h"
#include "text/joiners.h"
#include "text/word_key.h"

#define SHARP_S 0xDF
#define TEH_MARBUTA 0x629
#define MAX_FRACTION_DIGITS 2

typedef enum LetterCase
{
	CASE_NONE,
	CASE_LOWER,
	CASE_UPPER
} LetterCase;

static inline bool
is_latin(uint32 code)
{
	return code < 0x250 || (code >= 0x1E00 && code < 0x1F00);
}

/* What folding changes in other scripts is optional there, and their stemmers drop it too. */
static bool
keeps_its_form(uint32 lower)
{
	const utf8proc_property_t *property = utf8proc_get_property((int32) lower);

	return lower == TEH_MARBUTA ||
	       (lower >= 0x80 && is_latin(lower) && lower != SHARP_S &&
	        property->category == UTF8PROC_CATEGORY_LL && property->decomp_type == 0);
}

static void
append_code(ByteVector *out, uint32 code)
{
	vector_reserve(out, out->count + UTF8_MAX_BYTES);
	out->count += utf8proc_encode_char((int32) code, out->items + out->count);
}

/* False if the source is too long, or has nothing to keep. */
static bool
read_spelling(Slice source, int32 codes[2 * MAX_SPELLED_BYTES], size_t *count)
{
	bool has_accent = false;
	bool is_after_latin = false;

	*count = 0;
	for (const char *at = source.bytes, *end = at + source.length; at < end;)
	{
		uint32 code = utf8_next(&at, end);
		uint32 lower = (uint32) utf8proc_tolower((int32) code);
		const Folded *folded = fold_character(code);
		bool is_kept = keeps_its_form(lower);

		if (*count + Max(folded->unit_count, 1) > 2 * (size_t) MAX_SPELLED_BYTES)
			return false;
		if (is_kept)
			codes[(*count)++] = (int32) lower;
		has_accent |= is_kept;
		for (const Unit *unit = folded->units; unit < folded->units + folded->unit_count; unit++)
		{
			bool is_accent = UNIT_CLASS(*unit) == UNIT_ACCENT;

			if (!is_accent)
				is_after_latin = is_latin(UNIT_CODE(*unit));
			if (is_kept || UNIT_CLASS(*unit) == UNIT_SEPARATOR || (is_accent && code < 0x300))
				continue;
			codes[(*count)++] = (int32) UNIT_CODE(*unit);
			has_accent |= is_accent && is_after_latin;
		}
	}
	return has_accent;
}

static void
append_spelling(ByteVector *key, Slice source)
{
	int32 codes[2 * MAX_SPELLED_BYTES];
	size_t count;

	if (bytes_are_ascii(source.bytes, source.length) || !read_spelling(source, codes, &count))
		return;
	count = utf8proc_normalize_utf32(codes, (utf8proc_ssize_t) count,
	                                 UTF8PROC_COMPOSE | UTF8PROC_STABLE);
	*vector_add(key) = SPELLING_MARK;
	for (size_t i = 0; i < count; i++)
		append_code(key, (uint32) codes[i]);
}

/* The 75 of "0,75", but not of "1,750" or of a list such as "2,4,75". */
static bool
follows_decimal_comma(const WordReader *reader)
{
	const char *text = reader->text.bytes;
	size_t before = reader->start;
	size_t after = reader->start;

	if (before < 2 || text[--before] != ',' || !is_digit(text[before - 1]))
		return false;
	while (after < reader->end && is_digit(text[after]))
		after++;
	if (after == reader->start || after - reader->start > MAX_FRACTION_DIGITS ||
	    (after + 1 < reader->text.length && strchr(",.", text[after]) && is_digit(text[after + 1])))
		return false;
	while (before > 0 && is_digit(text[before - 1]))
		before--;
	return before == 0 || text[before - 1] != ',';
}

static inline LetterCase
case_of(uint32 code)
{
	int category;

	if (code < 0x80)
		return code - 'a' < 26 ? CASE_LOWER : code - 'A' < 26 ? CASE_UPPER : CASE_NONE;
	category = utf8proc_category((int32) code);
	return category == UTF8PROC_CATEGORY_LL   ? CASE_LOWER
	       : category == UTF8PROC_CATEGORY_LU ? CASE_UPPER
	                                          : CASE_NONE;
}

/* XMLParser has two pieces, and URLs one. */
static inline bool
starts_with_two_small_letters(const char *at, const char *end)
{
	return at < end && case_of(utf8_next(&at, end)) == CASE_LOWER && at < end &&
	       case_of(utf8_next(&at, end)) == CASE_LOWER;
}

static inline size_t
folded_length(uint32 code)
{
	const Folded *folded = fold_character(code);
	size_t length = 0;

	for (const Unit *unit = folded->units; unit < folded->units + folded->unit_count; unit++)
		if (UNIT_CLASS(*unit) != UNIT_ACCENT)
			length += 1 + (UNIT_CODE(*unit) >= 0x80) + (UNIT_CODE(*unit) >= 0x800) +
			          (UNIT_CODE(*unit) >= 0x10000);
	return length;
}

static void
append_cuts(ByteVector *key, Slice source, Slice word)
{
	LetterCase previous = CASE_NONE;
	size_t offset = 0;
	size_t last_cut = 0;

	for (const char *at = source.bytes, *end = at + source.length;
	     at < end && offset < word.length && offset - last_cut <= UINT8_MAX;)
	{
		uint32 code = utf8_next(&at, end);
		size_t length = code < 0x80 ? 1 : folded_length(code);
		LetterCase own = case_of(code);

		if (own == CASE_UPPER && offset > last_cut && !utf8_is_continuation(word.bytes[offset]) &&
		    (previous == CASE_LOWER ||
		     (previous == CASE_UPPER && starts_with_two_small_letters(at, end))))
		{
			CHECK_FOR_INTERRUPTS();
			if (last_cut == 0)
				*vector_add(key) = CUTS_MARK;
			*vector_add(key) = (uint8) (offset - last_cut);
			last_cut = offset;
		}
		previous = length > 0 ? own : previous;
		offset += length;
	}
}

Slice
word_reader_spell(WordReader *reader)
{
	Slice source = {reader->text.bytes + reader->start, reader->end - reader->start};
	Slice word = reader->word;
	ByteVector *key = &reader->key;

	key->count = 0;
	bytes_append(key, word.bytes, word.length);
	if (word.length <= MAX_SPELLED_BYTES && follows_decimal_comma(reader))
	{
		bytes_append(key, (char[]){SPELLING_MARK, ','}, 2);
		bytes_append(key, word.bytes, word.length);
	}
	else if (word.length <= MAX_SPELLED_BYTES)
		append_spelling(key, source);
	append_cuts(key, source, word);
	return bytes_slice(key);
}

Slice
spelling_fold(Slice spelling, char *room)
{
	size_t length = 0;

	for (const char *at = spelling.bytes, *end = at + spelling.length; at < end;)
	{
		const char *start = at;
		uint32 code = utf8_next(&at, end);
		const Folded *folded = fold_character(code);
		size_t limit = length + (at - start);

		if (code == TEH_MARBUTA)
			length +=
				utf8proc_encode_char((int32) UNIT_CODE(folded->units[0]), (uint8 *) room + length);
		else if (keeps_its_form(code) && UNIT_CODE(folded->units[0]) < 0x80)
		{
			for (int i = 0; i < folded->unit_count && length < limit; i++)
				if (UNIT_CODE(folded->units[i]) < 0x80)
					room[length++] = (char) UNIT_CODE(folded->units[i]);
		}
		else if (folded->unit_count == 0 || UNIT_CLASS(folded->units[0]) != UNIT_ACCENT)
			while (length < limit)
				room[length++] = *start++;
	}
	return (Slice){room, length};
}
