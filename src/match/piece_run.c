/*
 * piece_run.c
 *	  Matches a run of pieces in one pass over a word's, by Shift-And.
 */
#include "postgres.h"

#include "match/piece_run.h"

/* The indexes that go by trigrams need one, and may lack a word's first. */
#define MIN_LITERAL_BYTES 3

/* A dotted number can have zeros in any component. */
static Slice
unpadded_literal(Slice piece)
{
	Slice longest = {piece.bytes, 0};

	if (!word_is_number(piece))
		return piece;
	while (piece.length > 0)
	{
		Slice component = slice_take_until(&piece, '.');

		while (component.length > 1 && component.bytes[0] == '0')
			component = slice_from(component, 1);
		longest = component.length > longest.length ? component : longest;
	}
	return longest;
}

/* One of only short pieces, such as os_id, has to stand in the other word as it was typed. */
PieceRun *
piece_run_create(WordKey typed, bool is_unfinished)
{
	bool has_long_literal = false;
	PieceReader reader;
	PieceRun *run;

	if (!key_may_have_pieces(typed) || word_is_number(typed.word))
		return NULL;
	run = palloc0(sizeof(PieceRun));
	run->is_unfinished = is_unfinished;
	for (piece_reader_start(&reader, typed); piece_reader_next(&reader); run->count++)
	{
		char digits[MAX_NUMBER_BYTES];

		if (run->count == MAX_RUN_PIECES)
			return memset(run, 0, sizeof(PieceRun));
		run->pieces[run->count] = slice_copy(piece_unpadded(reader.piece, digits));
		run->literals[run->count] = unpadded_literal(reader.piece);
		has_long_literal |=
			run->literals[run->count].length >= MIN_LITERAL_BYTES + (run->count == 0);
	}
	if (run->count <= 1)
		return NULL;
	run->literal_count = has_long_literal ? run->count : 1;
	if (!has_long_literal)
		run->literals[0] = typed.word;
	run->whole_pairs =
		run->count - 1 - (is_unfinished && run->pieces[run->count - 1].length < RUN_LEAST_START);
	if (typed.word.length <= MIN_LITERAL_BYTES || run->whole_pairs == 0)
		run->count = run->literal_count = run->whole_pairs = 0;
	return run;
}

bool
piece_run_is_in(const PieceRun *run, WordKey word)
{
	uint32 reached = 0;
	PieceReader reader;

	if (run->count == 0)
		return false;
	for (const Slice *literal = run->literals; literal < run->literals + run->literal_count;
	     literal++)
		if (memmem(word.word.bytes, word.word.length, literal->bytes, literal->length) == NULL)
			return false;
	for (piece_reader_start(&reader, word); piece_reader_next(&reader);)
	{
		char digits[MAX_NUMBER_BYTES];
		Slice piece = piece_unpadded(reader.piece, digits);
		uint32 wanted = reached << 1 | 1;

		reached = 0;
		for (int i = 0; i < run->count; i++)
			if ((wanted >> i & 1) && (run->is_unfinished && i == run->count - 1
			                              ? slice_starts_with(piece, run->pieces[i])
			                              : slice_equals(piece, run->pieces[i])))
				reached |= 1U << i;
		if (reached >> (run->count - 1))
			return true;
	}
	return false;
}

Slice
piece_run_literal(const PieceRun *run, Slice within)
{
	Slice longest = {within.bytes, 0};

	if (run == NULL || run->count == 0)
		return word_is_number(within) ? unpadded_literal(within) : within;
	for (const Slice *literal = run->literals; literal < run->literals + run->literal_count;
	     literal++)
	{
		const char *start = Max(literal->bytes, within.bytes);
		const char *end = Min(literal->bytes + literal->length, within.bytes + within.length);

		if (end - start > (ptrdiff_t) longest.length)
			longest = (Slice){start, end - start};
	}
	return longest;
}
