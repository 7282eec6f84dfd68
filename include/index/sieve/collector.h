/*
 * collector.h
 *	  Gathers postings by word within a memory budget, and gives them back in order.
 */
#ifndef SIEVE_INDEX_SIEVE_COLLECTOR_H
#define SIEVE_INDEX_SIEVE_COLLECTOR_H

#include "index/sieve/postings.h"

typedef struct Collector Collector;

typedef struct CollectedWord
{
	Slice spelling;
	uint8 *records;
	size_t length;
	size_t capacity;
	uint32 last_row;
	uint32 slot; /* free for the caller's use; starts as 0 */
} CollectedWord;

extern Collector *collector_create(size_t memory);

/* Finds or adds a word. It lasts until collector_make_room(). */
extern CollectedWord *collector_word(Collector *collector, Slice spelling);

/* A word's rows have to ascend. */
extern void collector_add(CollectedWord *word, Posting posting);

/* Moves everything to a temporary file if the budget is used up. */
extern void collector_make_room(Collector *collector);

typedef struct CollectorSink
{
	void (*posting)(void *state, Posting posting);
	void (*end_word)(void *state, Slice spelling);
	void *state;
} CollectorSink;

/* Gives the sink each word's postings, and frees the collector. */
extern void collector_drain(Collector *collector, CollectorSink sink);

#endif
