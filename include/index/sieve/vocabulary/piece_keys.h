/*
 * piece_keys.h
 *	  The keys under which a segment lists the pieces of words such as get_user.name.
 *
 * A common piece is in many thousands of words of source code, so it has postings of its own. Its
 * key is a mark and the piece. Words that start with its letters go under a second key, which ends
 * in the mark too, because a search for a prefix has found those already.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_PIECE_KEYS_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_PIECE_KEYS_H

#include "text/joiners.h"

/* It is in no word. */
#define PIECE_MARK '\x01'

static inline bool
key_is_piece(Slice key)
{
	return key.length > 0 && key.bytes[0] == PIECE_MARK;
}

static inline Slice
piece_key(Slice piece, bool starts_word, ByteVector *room)
{
	uint8 *bytes = vector_reserve(room, piece.length + 2);

	memcpy(bytes + 1, piece.bytes, piece.length);
	bytes[0] = bytes[piece.length + 1] = PIECE_MARK;
	room->count = piece.length + 1 + starts_word;
	return bytes_slice(room);
}

/* For a word with a joiner, from an offset that starts as 0. A key can come more than once. */
static inline bool
next_piece_key(Slice word, size_t *offset, ByteVector *room)
{
	Slice piece;

	while (*offset < word.length && is_joiner(word.bytes[*offset]))
		++*offset;
	piece = (Slice){word.bytes + *offset, 0};
	for (; *offset < word.length && !is_joiner(word.bytes[*offset]); ++*offset)
		piece.length++;
	piece_key(piece, slice_starts_with(word, piece), room);
	return piece.length > 0;
}

#endif
