/*
 * tokenizer.h
 *	  The tokenizer: UTF-8 text to folded words, for documents and queries alike.
 *
 * Cutting a text between any two characters changes at most one word on each side of the cut.
 * csi relies on that to test a word in its surroundings without reading the whole row.
 */
#ifndef SIEVE_TEXT_TOKENIZER_H
#define SIEVE_TEXT_TOKENIZER_H

#include "kernel/ascii_words.h"
#include "text/fold.h"

typedef struct WordReader
{
	/* The current word, valid until the next call. */
	Slice word;
	size_t start; /* its spelling in the text, as byte offsets */
	size_t end;
	bool unspaced; /* it is one character of a script written without spaces */

	/* Private, but for skim.h. */
	Slice text;
	size_t offset;
	bool wildcards;
	const Unit *queue; /* what is left of the last character read */
	int queued;
	size_t character_start;
	int32 *codes;
	size_t code_count;
	size_t code_capacity;
	char *bytes;
	size_t byte_capacity;
} WordReader;

/* With wildcards, '*' counts as a letter. Buffers live in the current memory context. */
extern void word_reader_init(WordReader *reader, bool wildcards);
extern void word_reader_start(WordReader *reader, Slice text);
extern bool word_reader_next(WordReader *reader);

#endif
