/*
 * word_key.h
 *	  A word's key: its folded form, followed by what folding has lost and a search still needs.
 *
 *	  word [SPELLING_MARK spelling] [CUTS_MARK cuts]
 *
 * The spelling is the word in lower case with its accents, or for the 75 of "0,75" with its comma.
 * The cuts are the places where the case changes, each as a byte of its distance from the last.
 * No word has a mark, so the keys of one word sort together. For other keys, see text/pieces.h.
 */
#ifndef SIEVE_TEXT_WORD_KEY_H
#define SIEVE_TEXT_WORD_KEY_H

#include "text/tokenizer.h"

#define PIECE_MARK '\x01'
#define SPELLING_MARK '\x02'
#define CUTS_MARK '\x03'

/* A longer word has no spelling, and is no inflection of anything. */
#define MAX_SPELLED_BYTES 96

typedef struct WordKey
{
	Slice word;
	Slice spelling; /* the word itself if the key has none */
	Slice cuts;
	bool is_piece;
	bool starts_word; /* its word starts with the piece's letters */
} WordKey;

static inline bool
is_key_mark(char byte)
{
	return (uint8) byte <= CUTS_MARK;
}

static inline bool
key_is_piece(Slice key)
{
	return key.length > 0 && key.bytes[0] == PIECE_MARK;
}

/* The folded word or piece. The key can be cut short. */
static inline Slice
key_word(Slice key)
{
	Slice word = {key.bytes + key_is_piece(key), 0};

	while (word.bytes + word.length < key.bytes + key.length &&
	       !is_key_mark(word.bytes[word.length]))
		word.length++;
	return word;
}

static inline WordKey
key_parse(Slice key)
{
	Slice word = key_word(key);
	Slice rest = slice_from(key, key_is_piece(key) + word.length);
	WordKey parsed = {word, word, {"", 0}, key_is_piece(key), key_is_piece(rest)};

	if (rest.length > 0 && rest.bytes[0] == SPELLING_MARK)
	{
		parsed.spelling = key_word(slice_from(rest, 1));
		rest = slice_from(rest, 1 + parsed.spelling.length);
	}
	if (rest.length > 0 && rest.bytes[0] == CUTS_MARK)
		parsed.cuts = slice_from(rest, 1);
	return parsed;
}

static inline bool
spelling_is_fraction(Slice spelling)
{
	return spelling.length > 0 && spelling.bytes[0] == ',';
}

extern Slice word_reader_spell(WordReader *reader);

/* Of the current word. It lasts as long as that does. */
static inline Slice
word_reader_key(WordReader *reader)
{
	const char *source = reader->text.bytes + reader->start;

	if (reader->unspaced ||
	    (reader->end - reader->start == reader->word.length &&
	     (uint8) ((*source | 0x20) - 'a') < 26 &&
	     memcmp(source + 1, reader->word.bytes + 1, reader->word.length - 1) == 0))
		return reader->word;
	return word_reader_spell(reader);
}

/* Folds a spelling, or its stem, into a room of as many bytes. */
extern Slice spelling_fold(Slice spelling, char *room);

#endif
