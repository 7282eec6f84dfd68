/*
 * tokenizer.c
 *	  Splits text into words: bytewise while it is ASCII, and otherwise unit by unit.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "kernel/bytes.h"
#include "text/tokenizer.h"

#define NO_UNIT UINT32_MAX
#define INITIAL_CAPACITY 64

#define CYRILLIC_IE 0x435
#define DIAERESIS 0x308

/* Each ASCII word character in lower case, and 0 for every other byte. */
static char ascii_folded[256];

void
word_reader_init(WordReader *reader, bool wildcards)
{
	if (ascii_folded['a'] == 0)
		for (int byte = 0; byte < 0x80; byte++)
			if (is_ascii_word_byte((char) byte))
				ascii_folded[byte] = (char) ascii_lower((uint8) byte);
	memset(reader, 0, sizeof(WordReader));
	reader->wildcards = wildcards;
	reader->code_capacity = reader->byte_capacity = INITIAL_CAPACITY;
	reader->codes = palloc(INITIAL_CAPACITY * sizeof(int32));
	reader->bytes = palloc(INITIAL_CAPACITY);
}

void
word_reader_start(WordReader *reader, Slice text)
{
	reader->text = text;
	reader->offset = 0;
	reader->queued = 0;
}

/* The next unit, which stays next until queue and queued are advanced. */
static inline Unit
peek_unit(WordReader *reader)
{
	static const Unit star = UNIT(UNIT_PLAIN, '*');

	while (reader->queued == 0)
	{
		const char *at = reader->text.bytes + reader->offset;
		const Folded *folded;
		uint32 code;

		if (reader->offset == reader->text.length)
			return NO_UNIT;
		CHECK_FOR_INTERRUPTS();
		code = utf8_next(&at, reader->text.bytes + reader->text.length);
		folded = fold_character(code);
		reader->character_start = reader->offset;
		reader->offset = at - reader->text.bytes;
		reader->queue = code == '*' && reader->wildcards ? &star : folded->units;
		reader->queued = folded->unit_count;
	}
	return *reader->queue;
}

static inline void
append_code(WordReader *reader, uint32 code)
{
	if (reader->code_count == reader->code_capacity)
	{
		reader->codes = repalloc_huge(reader->codes, reader->code_capacity * 2 * sizeof(int32));
		reader->code_capacity *= 2;
	}
	reader->codes[reader->code_count++] = (int32) code;
}

static void
reserve_bytes(WordReader *reader, size_t length)
{
	if (length > reader->byte_capacity)
	{
		reader->bytes = repalloc_huge(reader->bytes, length * 2);
		reader->byte_capacity = length * 2;
	}
}

static int
combining_class(int32 code)
{
	return utf8proc_get_property(code)->combining_class;
}

/* A stable counting sort by combining class, so that a long run of marks takes linear time. */
static void
sort_marks(int32 *marks, size_t count)
{
	size_t starts[257] = {0};
	int32 *sorted = MemoryContextAllocHuge(CurrentMemoryContext, count * sizeof(int32));

	for (size_t i = 0; i < count; i++)
		starts[combining_class(marks[i]) + 1]++;
	for (size_t i = 1; i < lengthof(starts); i++)
		starts[i] += starts[i - 1];
	for (size_t i = 0; i < count; i++)
		sorted[starts[combining_class(marks[i])]++] = marks[i];
	memcpy(marks, sorted, count * sizeof(int32));
	pfree(sorted);
}

/* Brings the word to NFC, in which wildcards and edits count characters as people do. */
static void
compose(WordReader *reader)
{
	int32 *codes = reader->codes;

	for (size_t first = 0, end; first < reader->code_count; first = end + 1)
	{
		bool ordered = true;

		for (end = first; end < reader->code_count && combining_class(codes[end]) != 0; end++)
			ordered &=
				end == first || combining_class(codes[end - 1]) <= combining_class(codes[end]);
		if (!ordered)
			sort_marks(codes + first, end - first);
	}
	reader->code_count = utf8proc_normalize_utf32(codes, (utf8proc_ssize_t) reader->code_count,
	                                              UTF8PROC_COMPOSE | UTF8PROC_STABLE);
}

static void
encode(WordReader *reader)
{
	size_t length = 0;

	reserve_bytes(reader, reader->code_count * UTF8_MAX_BYTES);
	for (size_t i = 0; i < reader->code_count; i++)
		length +=
			utf8proc_encode_char(reader->codes[i], (utf8proc_uint8_t *) reader->bytes + length);
	reader->word = (Slice){reader->bytes, length};
}

/* Whether the unit carries on a word whose last code point so far is previous. */
static bool
continues_word(Unit unit, Unit previous, bool unspaced)
{
	switch (UNIT_CLASS(unit))
	{
		case UNIT_PLAIN:
		case UNIT_LETTER:
		case UNIT_DOT:
			return !unspaced;
		case UNIT_ACCENT:
		case UNIT_MARK:
			return true;
		case UNIT_JAMO_VOWEL:
			return UNIT_CODE(previous) >= 0x1100 && UNIT_CODE(previous) < 0x1160;
		case UNIT_JAMO_FINAL:
			return UNIT_CLASS(previous) == UNIT_JAMO_VOWEL;
		default:
			return false;
	}
}

/* base is the letter that the accent stands on, or NO_UNIT. */
static bool
drops_accent(Unit accent, Unit base)
{
	return base == NO_UNIT || UNIT_CLASS(base) == UNIT_PLAIN ||
	       (UNIT_CODE(base) == CYRILLIC_IE && UNIT_CODE(accent) == DIAERESIS);
}

/* Reads the word that starts with the next unit. */
static void
read_units(WordReader *reader, Unit unit)
{
	UnitClass class = UNIT_CLASS(unit);
	Unit base = NO_UNIT;
	Unit previous = unit;
	bool after_dot = false;
	bool composable = false;

	reader->unspaced = class == UNIT_UNSPACED || class >= UNIT_JAMO_VOWEL;
	reader->start = reader->character_start;
	reader->code_count = 0;
	do
	{
		class = UNIT_CLASS(unit);
		if (class == UNIT_DOT && after_dot)
			break;
		if (class == UNIT_DOT)
		{
			after_dot = true;
			base = NO_UNIT;
		}
		else if (class != UNIT_ACCENT || !drops_accent(unit, base))
		{
			if (after_dot)
				append_code(reader, '.');
			append_code(reader, UNIT_CODE(unit));
			after_dot = false;
			previous = unit;
			composable |= class >= UNIT_ACCENT;
			if (class != UNIT_ACCENT && class != UNIT_MARK)
				base = unit;
		}
		if (!after_dot)
			reader->end = reader->offset;
		reader->queue++;
		reader->queued--;
		unit = peek_unit(reader);
	} while (unit != NO_UNIT && continues_word(unit, previous, reader->unspaced));

	if (composable)
		compose(reader);
	encode(reader);
}

/* Skips ASCII separators. If a word follows that nothing but ASCII touches, reads it. */
static inline bool
read_ascii(WordReader *reader)
{
	const uint8 *text = (const uint8 *) reader->text.bytes;
	size_t length = reader->text.length;
	size_t start = reader->offset;
	size_t end;
	char *out = reader->bytes;

	while (start < length && text[start] < 0x80 && ascii_folded[text[start]] == 0)
		start++;
	reader->offset = start;
	for (end = start;;)
	{
		size_t stop = Min(length, start + reader->byte_capacity - 1);

		for (; end < stop && ascii_folded[text[end]] != 0; end++)
			out[end - start] = ascii_folded[text[end]];
		if (end == length)
			break;
		if (end >= stop)
		{
			reserve_bytes(reader, reader->byte_capacity + 1);
			out = reader->bytes;
			continue;
		}
		if (text[end] >= 0x80 || (text[end] == '.' && end + 1 < length && text[end + 1] >= 0x80))
			return false;
		if (text[end] != '.' || end + 1 == length || ascii_folded[text[end + 1]] == 0)
			break;
		out[end++ - start] = '.';
	}
	reader->word = (Slice){out, end - start};
	reader->start = start;
	reader->end = reader->offset = end;
	reader->unspaced = false;
	return end > start;
}

bool
word_reader_next(WordReader *reader)
{
	CHECK_FOR_INTERRUPTS();
	for (;;)
	{
		Unit unit;

		if (reader->queued == 0 && !reader->wildcards && read_ascii(reader))
			return true;
		unit = peek_unit(reader);
		if (unit == NO_UNIT)
			return false;
		if (UNIT_CLASS(unit) > UNIT_DOT && UNIT_CLASS(unit) != UNIT_ACCENT)
		{
			read_units(reader, unit);
			return true;
		}
		reader->queue++;
		reader->queued--;
	}
}
