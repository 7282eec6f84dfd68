/*
 * inverter.h
 *	  Gathers occurrences by key within a memory budget, and writes their postings in order.
 */
#ifndef SIEVE_INDEX_SIEVE_BUILD_INVERTER_H
#define SIEVE_INDEX_SIEVE_BUILD_INVERTER_H

#include "index/sieve/build/key_writer.h"

typedef struct Inverter Inverter;

typedef struct Occurrence
{
	uint32 row;
	uint32 position;
	Field field;
} Occurrence;

extern Inverter *inverter_create(size_t memory);

/* Adds a reader's word and its pieces. Occurrences have to ascend. */
extern void inverter_add(Inverter *inverter, WordReader *reader, Occurrence occurrence);

/* Between rows: moves everything to a temporary file if the budget is used up. */
extern void inverter_make_room(Inverter *inverter);

/* This frees the inverter. */
extern void inverter_drain(Inverter *inverter, KeyWriter *keys);

#endif
