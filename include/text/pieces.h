/*
 * pieces.h
 *	  The pieces of words such as get_user.name, connectTimeout and RTX4070, and their keys.
 *
 * A common piece is in many thousands of words of source code, so it is indexed by itself, at its
 * word's position. Its key is PIECE_MARK and the piece. If the word starts with those letters,
 * the key ends in that mark too, because a search for a prefix has found the word already.
 */
#ifndef SIEVE_TEXT_PIECES_H
#define SIEVE_TEXT_PIECES_H

#include "text/joiners.h"
#include "text/word_key.h"

typedef struct PieceReader
{
	Slice piece; /* the current one, as it stands in the word */

	WordKey key;
	size_t offset;
	size_t part_end; /* the next joiner */
	bool part_is_whole;
	size_t next_cut;
} PieceReader;

extern void piece_reader_start(PieceReader *reader, WordKey key);
extern bool piece_reader_next(PieceReader *reader);

/* A longer number keeps its zeros. */
#define MAX_NUMBER_BYTES 48

/* Without the zeros that only pad a number. The room has MAX_NUMBER_BYTES. */
extern Slice piece_unpadded(Slice piece, char *room);

/* False only if the word is its one piece. */
static inline bool
key_may_have_pieces(WordKey key)
{
	return key.cuts.length > 0 || !is_all_letters(key.word);
}

typedef void (*KeySink)(void *state, Slice key);

/* Gives the keys of a word's pieces, which are made in the room. One can come more than once. */
extern void pieces_list_keys(WordKey key, ByteVector *room, KeySink sink, void *state);

static inline Slice
piece_key(Slice piece, bool starts_word, ByteVector *room)
{
	uint8 *bytes = vector_reserve(room, piece.length + 2);

	memcpy(bytes + 1, piece.bytes, piece.length);
	bytes[0] = bytes[piece.length + 1] = PIECE_MARK;
	room->count = piece.length + 1 + starts_word;
	return bytes_slice(room);
}

#endif
