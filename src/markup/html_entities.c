/*
 * html_entities.c
 *	  Decodes named and numeric character references as browsers do.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "markup/html_entities.h"
#include "markup/html_entity_table.h"
#include "text/scanning.h"

/* The numbers from 128 to 159 are taken for Windows-1252. */
#define FIRST_WINDOWS_CODE 0x80
static const uint16 windows_codes[] = {
	0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
	0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
	0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};

static int
digit_value(char byte)
{
	if (is_ascii_digit(byte))
		return byte - '0';
	return is_ascii_letter(byte) ? (byte | 0x20) - 'a' + 10 : INT_MAX;
}

/* This and read_name() return the length of the reference that starts the text, or 0. */
static size_t
read_number(Slice text, uint32 *code)
{
	int base = has_word_at(text, 0, "&#x") ? 16 : 10;
	size_t start = base == 16 ? 3 : 2;
	size_t at = start;
	uint32 number = 0;

	for (; digit_value(byte_at(text, at)) < base; at++)
	{
		number = Min(number * base + digit_value(text.bytes[at]), UNICODE_LIMIT);
		CHECK_FOR_INTERRUPTS();
	}
	if (number - FIRST_WINDOWS_CODE < lengthof(windows_codes))
		number = windows_codes[number - FIRST_WINDOWS_CODE];
	*code = number > 0 && utf8proc_codepoint_valid((int32) number) ? number : UNICODE_REPLACEMENT;
	return at == start ? 0 : at + (byte_at(text, at) == ';');
}

/* The entries of both tables start with their names. */
static int
compare_names(const void *name, const void *entry)
{
	return strcmp(name, entry);
}

static bool
look_up(const char *name, uint32 *codes)
{
	const NamedEntity *entity =
		bsearch(name, named_entities, lengthof(named_entities), sizeof(NamedEntity), compare_names);

	if (entity != NULL)
		memcpy(codes, entity->codes, sizeof(entity->codes));
	return entity != NULL;
}

static size_t
read_name(Slice text, EntityContext context, uint32 *codes)
{
	char name[MAX_ENTITY_NAME + 1] = {0};
	size_t length = 0;

	for (; length < MAX_ENTITY_NAME && is_ascii_alphanumeric(byte_at(text, length + 1)); length++)
		name[length] = text.bytes[length + 1];
	if (byte_at(text, length + 1) == ';' && look_up(name, codes))
		return length + 2;
	if (context == ENTITY_IN_MARKDOWN)
		return 0;
	for (length = Min(length, MAX_LEGACY_NAME); length > 1; length--)
	{
		char next = byte_at(text, length + 1);

		name[length] = '\0';
		if (context == ENTITY_IN_ATTRIBUTE && (next == '=' || is_ascii_alphanumeric(next)))
			continue;
		if (bsearch(name, legacy_names, lengthof(legacy_names), sizeof(legacy_names[0]),
		            compare_names) != NULL &&
		    look_up(name, codes))
			return length + 1;
	}
	return 0;
}

Slice
html_take_decoded(Slice *text, EntityContext context, EntityRoom *room)
{
	uint32 codes[2] = {0};
	size_t length = 0;
	Slice piece = {room->bytes, 0};

	CHECK_FOR_INTERRUPTS();
	if (text->bytes[0] == '&')
		length =
			byte_at(*text, 1) == '#' ? read_number(*text, codes) : read_name(*text, context, codes);
	if (length == 0)
	{
		length = find_byte(*text, 1, '&');
		piece = (Slice){text->bytes, length};
	}
	else
		for (size_t i = 0; i < lengthof(codes) && codes[i] != 0; i++)
			piece.length +=
				utf8proc_encode_char((int32) codes[i], (uint8 *) room->bytes + piece.length);
	*text = slice_from(*text, length);
	return piece;
}
