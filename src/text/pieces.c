/*
 * pieces.c
 *	  Cuts a word at its joiners, where its case changes, and where letters meet digits.
 *
 * Indexes store what these rules give: changing one changes the on-disk format.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "text/pieces.h"

/* With more changes between letters and digits, it is a hash, whose pieces would be noise. */
#define MAX_CHANGES 5

/* 3.11.4 is found by 3.11, and 192.168.1.20 by 192.168.1 too. */
#define MAX_START_COMPONENTS 3
#define YEAR_DIGITS 4

/* A dot between digits is part of a number. */
static inline bool
parts_at(Slice word, size_t offset)
{
	return word.bytes[offset] == '_' ||
	       (word.bytes[offset] == '.' &&
	        !(offset > 0 && is_digit(word.bytes[offset - 1]) && offset + 1 < word.length &&
	          is_digit(word.bytes[offset + 1])));
}

static inline bool
changes_at(Slice word, size_t offset)
{
	return is_number_byte(word.bytes[offset - 1]) != is_number_byte(word.bytes[offset]);
}

void
piece_reader_start(PieceReader *reader, WordKey key)
{
	*reader = (PieceReader){.key = key};
}

static void
start_part(PieceReader *reader)
{
	Slice word = reader->key.word;
	size_t changes = 0;
	size_t end;

	while (reader->offset < word.length && parts_at(word, reader->offset))
		reader->offset++;
	for (end = reader->offset; end < word.length && !parts_at(word, end); end++)
		changes += end > reader->offset && changes_at(word, end);
	reader->part_end = end;
	reader->part_is_whole =
		changes > MAX_CHANGES || slice_starts_with(slice_from(word, reader->offset), LITERAL("0x"));
}

bool
piece_reader_next(PieceReader *reader)
{
	Slice word = reader->key.word;
	Slice *cuts = &reader->key.cuts;
	size_t end;

	CHECK_FOR_INTERRUPTS();
	if (reader->offset == reader->part_end)
		start_part(reader);
	if (reader->offset == word.length)
		return false;
	for (; reader->next_cut <= reader->offset && cuts->length > 0; *cuts = slice_from(*cuts, 1))
		reader->next_cut += (uint8) cuts->bytes[0];
	end = reader->part_is_whole ? reader->part_end : reader->offset + 1;
	while (end < reader->part_end && end != reader->next_cut && !changes_at(word, end))
		end++;
	reader->piece = (Slice){word.bytes + reader->offset, end - reader->offset};
	reader->offset = end;
	return true;
}

static size_t
count_dots(Slice piece)
{
	size_t dots = 0;

	for (size_t i = 0; i < piece.length; i++)
		dots += piece.bytes[i] == '.';
	return dots;
}

/* 1.05 is not 1.5, but 05.03.2024 is 5.3.2024. */
Slice
piece_unpadded(Slice piece, char *room)
{
	size_t length = 0;
	bool is_decimal;

	if (piece.length > MAX_NUMBER_BYTES || !word_is_number(piece))
		return piece;
	is_decimal = count_dots(piece) == 1;
	for (size_t i = 0; i < piece.length; i++)
	{
		bool leads = length == 0 || (room[length - 1] == '.' && !is_decimal);

		if (!leads || piece.bytes[i] != '0' || i + 1 == piece.length || piece.bytes[i + 1] == '.')
			room[length++] = piece.bytes[i];
	}
	return (Slice){room, length};
}

typedef struct KeyLister
{
	Slice word;
	ByteVector *room;
	KeySink sink;
	void *state;
} KeyLister;

/* The 000 of "1,000" is not 0. */
static void
list_key(const KeyLister *lister, Slice piece)
{
	char digits[MAX_NUMBER_BYTES];
	Slice unpadded = piece_unpadded(piece, digits);

	if (!slice_equals(unpadded, lister->word) &&
	    !(piece.length == lister->word.length && slice_equals(unpadded, LITERAL("0"))))
		lister->sink(lister->state,
		             piece_key(unpadded, slice_starts_with(lister->word, unpadded), lister->room));
}

/* The starts of a version, and the year of a date. */
static void
list_keys_within_number(const KeyLister *lister, Slice number)
{
	int components = 0;

	for (size_t i = 0; i < number.length; i++)
		if (number.bytes[i] == '.' && ++components > 1)
		{
			if (components <= MAX_START_COMPONENTS)
				list_key(lister, (Slice){number.bytes, i});
			if (components == 2 && number.length - i - 1 == YEAR_DIGITS)
				list_key(lister, slice_from(number, i + 1));
		}
}

void
pieces_list_keys(WordKey key, ByteVector *room, KeySink sink, void *state)
{
	KeyLister lister = {key.word, room, sink, state};
	PieceReader reader;

	piece_reader_start(&reader, key);
	if (spelling_is_fraction(key.spelling))
		piece_reader_next(&reader);
	while (piece_reader_next(&reader))
	{
		list_key(&lister, reader.piece);
		if (word_is_number(reader.piece))
			list_keys_within_number(&lister, reader.piece);
	}
}
