/*
 * collector.h
 *	  Gathers occurrences by key within a memory budget, and writes their postings in order.
 */
#ifndef SIEVE_INDEX_SIEVE_COLLECTOR_H
#define SIEVE_INDEX_SIEVE_COLLECTOR_H

#include "index/sieve/vocabulary.h"

typedef struct Collector Collector;

typedef struct Occurrence
{
	uint32 row;
	uint32 position;
	Field field;
} Occurrence;

extern Collector *collector_create(size_t memory);

/* Adds a word and its pieces. Occurrences have to ascend. */
extern void collector_add(Collector *collector, Slice word, Occurrence occurrence);

/* Between rows: moves everything to a temporary file if the budget is used up. */
extern void collector_make_room(Collector *collector);

/* This frees the collector. */
extern void collector_drain(Collector *collector, PostingsWriter *postings,
                            VocabularyWriter *vocabulary);

#endif
