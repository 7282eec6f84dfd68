/*
 * markdown_emphasis.h
 *	  Works out which asterisks, underscores and tildes are markup, and which are text.
 */
#ifndef SIEVE_MARKUP_MARKDOWN_EMPHASIS_H
#define SIEVE_MARKUP_MARKDOWN_EMPHASIS_H

#include "slice.h"

/* A run of one of those characters. */
typedef struct Delimiter
{
	uint32 span; /* for the caller */
	uint32 length;
	uint32 unmatched; /* how many of its characters are text */
	char character;
	bool can_open;
	bool can_close;
} Delimiter;

extern Delimiter emphasis_read_delimiter(Slice text, size_t at);

/* Pairs openers with closers, and lowers their "unmatched". */
extern void emphasis_match(Delimiter *delimiters, size_t count);

#endif
