/*
 * tokenizer.c
 *	  Splits text into words: bytewise while it is ASCII, and otherwise unit by unit.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "kernel/bytes.h"
#include "text/terminal_codes.h"
#include "text/tokenizer.h"

#define NO_UNIT UINT32_MAX
#define INITIAL_CAPACITY 64

/* A lone '+' ends a name only before one of these, and not in a sum or in "+=". */
#define AFTER_PLUS " \t\n\r.,;:!?)]\"'/"

/* What has been read of a word, for the rules that look back. */
typedef struct WordSoFar
{
	Unit previous;
	int letters; /* since its last digit or dot */
	bool after_dot;
} WordSoFar;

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
	vector_init(&reader->key);
}

void
word_reader_start(WordReader *reader, Slice text)
{
	reader->text = text;
	reader->offset = 0;
	reader->queued = 0;
	reader->after_hangul = false;
	reader->sign.length = 0;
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

static inline bool
is_digit(Unit unit)
{
	return UNIT_CODE(unit) - '0' < 10;
}

/*
 * A raised digit belongs to a variable or a unit of measure, as in x⁴ and km². Anywhere else it is
 * a footnote or an exponent. A lowered one belongs to anything but a number.
 */
static bool
joins_shifted_digit(Unit unit, WordSoFar word)
{
	if (word.after_dot)
		return false;
	if (UNIT_CLASS(word.previous) == UNIT_CLASS(unit))
		return true;
	if (UNIT_CLASS(unit) == UNIT_SUBSCRIPT)
		return !is_digit(word.previous);
	return word.letters == 1 ||
	       (word.letters == 2 && (UNIT_CODE(unit) == '2' || UNIT_CODE(unit) == '3'));
}

static bool
continues_word(const WordReader *reader, Unit unit, WordSoFar word)
{
	switch (UNIT_CLASS(unit))
	{
		case UNIT_PLAIN:
		case UNIT_LETTER:
		case UNIT_DOT:
			return !reader->unspaced && UNIT_CLASS(word.previous) != UNIT_SUPERSCRIPT;
		case UNIT_SUPERSCRIPT:
		case UNIT_SUBSCRIPT:
			return !reader->unspaced && joins_shifted_digit(unit, word);
		case UNIT_FLAG:
			return UNIT_CLASS(word.previous) == UNIT_FLAG && reader->code_count == 1;
		case UNIT_ACCENT:
		case UNIT_MARK:
			return true;
		case UNIT_JAMO_VOWEL:
			return UNIT_CODE(word.previous) >= 0x1100 && UNIT_CODE(word.previous) < 0x1160;
		case UNIT_JAMO_FINAL:
			return UNIT_CLASS(word.previous) == UNIT_JAMO_VOWEL;
		default:
			return false;
	}
}

/* Reads the word that starts with the next unit. */
static void
read_units(WordReader *reader, Unit unit)
{
	UnitClass class = UNIT_CLASS(unit);
	WordSoFar word = {.previous = unit};
	Unit base = NO_UNIT; /* the letter that an accent would stand on */
	bool composable = false;

	reader->unspaced = class == UNIT_UNSPACED || class == UNIT_FLAG || class >= UNIT_JAMO_VOWEL;
	reader->after_hangul = code_is_hangul(UNIT_CODE(unit));
	reader->start = reader->character_start;
	reader->code_count = 0;
	do
	{
		class = UNIT_CLASS(unit);
		if (class == UNIT_DOT && word.after_dot)
			break;
		if (class == UNIT_DOT)
		{
			word = (WordSoFar){word.previous, 0, true};
			base = NO_UNIT;
		}
		else if (class != UNIT_ACCENT || (base != NO_UNIT && !unit_drops_accent(base, unit)))
		{
			if (word.after_dot)
				append_code(reader, '.');
			append_code(reader, UNIT_CODE(unit));
			word = (WordSoFar){unit, is_digit(unit) ? 0 : Min(word.letters + 1, 3), false};
			composable |= class >= UNIT_ACCENT;
			if (class != UNIT_ACCENT && class != UNIT_MARK)
				base = unit;
		}
		if (!word.after_dot)
			reader->end = reader->offset;
		reader->queue++;
		reader->queued--;
		unit = peek_unit(reader);
	} while (unit != NO_UNIT && continues_word(reader, unit, word));

	if (composable)
		compose(reader);
	encode(reader);
}

/* The first unit of the character at an offset, which it moves past it; a space at the end. */
static Unit
take_character(Slice text, size_t *offset)
{
	const char *at = text.bytes + *offset;
	const Folded *folded;

	if (*offset == text.length)
		return UNIT(UNIT_SEPARATOR, ' ');
	folded = fold_character(utf8_next(&at, text.bytes + text.length));
	*offset = at - text.bytes;
	return folded->unit_count > 0 ? folded->units[0] : UNIT(UNIT_SEPARATOR, ' ');
}

static bool
may_follow_plus(Unit unit)
{
	if (UNIT_CODE(unit) < 0x80)
		return strchr(AFTER_PLUS, (int) UNIT_CODE(unit)) != NULL;
	return UNIT_CLASS(unit) == UNIT_SEPARATOR || UNIT_CLASS(unit) == UNIT_UNSPACED;
}

/* The sign that ends a name at that offset, which it moves past it. Empty if there is none. */
static Slice
take_sign(Slice text, size_t *offset, bool after_one_letter)
{
	uint32 first = UNIT_CODE(take_character(text, offset));
	size_t further = *offset;
	Unit next;

	if (first != '+' && (first != '#' || !after_one_letter))
		return (Slice){"", 0};
	next = take_character(text, &further);
	if (first == '#')
		return (Slice){"#", UNIT_CLASS(next) != UNIT_PLAIN || is_digit(next)};
	if (UNIT_CODE(next) != '+')
		return (Slice){"+", may_follow_plus(next)};
	*offset = further;
	return (Slice){"++", 2};
}

/* C++ and C# are not C, so after one letter a sign is part of the word. Otherwise it follows it. */
static void
read_sign(WordReader *reader)
{
	size_t length = reader->word.length;
	size_t end = reader->end;
	Slice sign;

	if ((uint8) (reader->word.bytes[length - 1] - 'a') >= 26)
		return;
	sign = take_sign(reader->text, &end, length == 1);
	if (sign.length == 0)
		return;
	reader->queued = 0;
	if (length == 1)
	{
		memcpy(reader->bytes + 1, sign.bytes, sign.length);
		reader->word.length += sign.length;
		reader->end = end;
	}
	else
	{
		reader->sign = sign;
		reader->sign_end = end;
	}
	reader->offset = reader->end;
}

static void
give_marker(WordReader *reader, Slice marker, size_t end)
{
	reader->word = marker;
	reader->start = reader->end;
	reader->end = end;
	reader->unspaced = word_is_gap(marker);
	reader->after_hangul = false;
}

bool
text_has_no_units(Slice text)
{
	for (const char *at = text.bytes, *end = at + text.length; at < end;)
		if (fold_character(utf8_next(&at, end))->unit_count > 0)
			return false;
	return true;
}

static bool
gap_comes_before(const WordReader *reader, Unit unit)
{
	return reader->after_hangul && code_is_hangul(UNIT_CODE(unit)) &&
	       reader->character_start > reader->end &&
	       !text_has_no_units(
			   (Slice){reader->text.bytes + reader->end, reader->character_start - reader->end});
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
		start += unlikely(text[start] == ESCAPE)
		             ? terminal_code_length(slice_from(reader->text, start))
		             : 1;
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
	if (end == start)
		return false;
	reader->word = (Slice){out, end - start};
	reader->start = start;
	reader->end = reader->offset = end;
	reader->unspaced = reader->after_hangul = false;
	if (unlikely(end < length && (text[end] == '+' || text[end] == '#')))
		read_sign(reader);
	return true;
}

bool
word_reader_next(WordReader *reader)
{
	CHECK_FOR_INTERRUPTS();
	if (unlikely(reader->sign.length > 0))
	{
		give_marker(reader, reader->sign, reader->sign_end);
		reader->offset = reader->end;
		reader->sign.length = 0;
		return true;
	}
	for (;; reader->queue++, reader->queued--)
	{
		Unit unit;

		if (reader->queued == 0 && !reader->wildcards && read_ascii(reader))
			return true;
		unit = peek_unit(reader);
		if (unit == NO_UNIT)
			return false;
		if (UNIT_CODE(unit) == ESCAPE)
			reader->offset =
				reader->character_start +
				terminal_code_length(slice_from(reader->text, reader->character_start));
		if (UNIT_CLASS(unit) <= UNIT_DOT || UNIT_CLASS(unit) == UNIT_ACCENT)
			continue;
		if (gap_comes_before(reader, unit))
		{
			give_marker(reader, (Slice){WORD_GAP, 1}, reader->character_start);
			return true;
		}
		read_units(reader, unit);

		/* Unless it ended inside a character that folds to several words. */
		if (reader->character_start >= reader->end)
			read_sign(reader);
		return true;
	}
}

size_t
word_reader_unsafe_start(Slice text)
{
	const char *end = text.bytes + text.length;
	const char *at = text.bytes;

	for (const char *next = at; at < end; at = next)
	{
		const Folded *folded = fold_character(utf8_next(&next, end));

		if (folded->unit_count > 0 && UNIT_CLASS(folded->units[0]) != UNIT_FLAG &&
		    !is_terminal_code_byte(*at) && *at != ',')
			break;
	}
	return at - text.bytes;
}
