/*
 * ascii_words.h
 *	  Counts the words of ASCII text without reading them one by one.
 *
 * A word is a run of letters, digits and '_'. A single '.' between two of those joins them. The
 * count is the tokenizer's only if the text has no terminal code, and no '+', which is a word too.
 */
#ifndef SIEVE_KERNEL_ASCII_WORDS_H
#define SIEVE_KERNEL_ASCII_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool
is_ascii_word_byte(char byte)
{
	return (uint8_t) ((byte | 0x20) - 'a') < 26 || (uint8_t) (byte - '0') < 10 || byte == '_';
}

/* Whether it ends a word, whatever stands around it. */
static inline bool
is_ascii_separator(char byte)
{
	return (uint8_t) byte < 0x80 && byte != '.' && byte != '+' && byte != '#' &&
	       !is_ascii_word_byte(byte);
}

/* A bit for each of up to 64 bytes that is_ascii_word_byte(). */
extern uint64_t ascii_word_bytes(const char *text, size_t length);

/* How many bytes come before the first one that is not ASCII. */
extern size_t ascii_prefix_length(const char *text, size_t length);

extern size_t ascii_words_count(const char *text, size_t length);

#endif
