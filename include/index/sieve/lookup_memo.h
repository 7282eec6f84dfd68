/*
 * lookup_memo.h
 *	  What the last call of sieve_search() found in each vocabulary, for the scan that follows it.
 *
 * Segments never change, and a file has no run's id twice. Only a truncation starts the ids
 * again, and that takes another command, so the memo is good for one command.
 */
#ifndef SIEVE_INDEX_SIEVE_LOOKUP_MEMO_H
#define SIEVE_INDEX_SIEVE_LOOKUP_MEMO_H

#include "store/segment.h"

/* What was looked up, but for its letters. It is compared as bytes. */
typedef struct Lookup
{
	const void *language;
	uint16 kind;
	uint16 edits;
	uint16 reach;
	uint16 first_byte;
} Lookup;

/* Forgets all that is known. */
extern void lookup_memo_start(void);
extern void lookup_memo_put(const Segment *segment, Lookup lookup, Slice letters, Slice result);

/* The result is aligned, and lasts until the memo is started again. */
extern bool lookup_memo_get(const Segment *segment, Lookup lookup, Slice letters, Slice *result);

#endif
