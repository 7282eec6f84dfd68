/*
 * tokenizer.h
 *	  The tokenizer: UTF-8 text to folded words, for documents and queries alike.
 *
 * Cutting a text between any two characters changes at most one word on each side of the cut,
 * though more may be lost with it; but see word_reader_unsafe_start(). csi relies on that to test
 * a word in its surroundings without reading the whole row.
 */
#ifndef SIEVE_TEXT_TOKENIZER_H
#define SIEVE_TEXT_TOKENIZER_H

#include "kernel/ascii_words.h"
#include "text/fold.h"

/* Stands between two Korean syllables that do not touch, so that a run of them ends there. */
#define WORD_GAP " "

typedef struct WordReader
{
	/* The current word, valid until the next call. */
	Slice word;
	size_t start; /* its spelling in the text, as byte offsets */
	size_t end;
	bool unspaced; /* it is one character of a script written without spaces */

	/* Private, but for skim.h and word_key.h. */
	Slice text;
	size_t offset;
	bool wildcards;
	bool after_hangul;
	Slice sign; /* that is to follow the current word; empty if there is none */
	size_t sign_end;
	const Unit *queue; /* what is left of the last character read */
	int queued;
	size_t character_start;
	int32 *codes;
	size_t code_count;
	size_t code_capacity;
	char *bytes;
	size_t byte_capacity;
	ByteVector key;
} WordReader;

/* With wildcards, '*' counts as a letter. Buffers live in the current memory context. */
extern void word_reader_init(WordReader *reader, bool wildcards);
extern void word_reader_start(WordReader *reader, Slice text);
extern bool word_reader_next(WordReader *reader);

/*
 * This many bytes of a cut text may be inside something that is read from its start: a run of
 * flags, a terminal code, or numbers with commas between them.
 */
extern size_t word_reader_unsafe_start(Slice text);

static inline bool
word_is_gap(Slice word)
{
	return word.length > 0 && word.bytes[0] == ' ';
}

/* The "++" of Notepad++, which is a word so that the name is found with it and without. */
static inline bool
word_is_sign(Slice word)
{
	return word.length > 0 && word.bytes[0] == '+';
}

/* Such words only shape phrases. No wildcard or misspelling matches one. */
static inline bool
word_is_marker(Slice word)
{
	return word_is_gap(word) || word_is_sign(word);
}

static inline bool
word_ends_in_sign(Slice word)
{
	return word.length > 0 &&
	       (word.bytes[word.length - 1] == '+' || word.bytes[word.length - 1] == '#');
}

static inline bool
word_is_hangul(Slice word)
{
	const char *at = word.bytes;

	return word.length > 0 && code_is_hangul(utf8_next(&at, at + word.length));
}

/* Whether the text has only characters that are ignored. */
extern bool text_has_no_units(Slice text);

#endif
