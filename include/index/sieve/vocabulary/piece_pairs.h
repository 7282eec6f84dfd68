/*
 * piece_pairs.h
 *	  A hash table of the chunks in which some word has two given pieces side by side.
 *
 * The postings of pieces tell which rows have them, but not in which word. A pair is hashed by its
 * first piece and only the start of its second, so that one can be unfinished.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_PIECE_PAIRS_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_PIECE_PAIRS_H

#include "index/sieve/layout.h"
#include "match/piece_run.h"
#include "store/spool.h"

typedef struct PairWriter PairWriter;

extern PairWriter *pair_writer_create(size_t memory);

/* Takes the keys in order. */
extern void pairs_add(PairWriter *writer, Slice key, uint32 number);

/* Appends the table to a list, and returns its number of buckets. */
extern uint32 pairs_finish(PairWriter *writer, uint32 keys, Spool *spool, int list);

/* Lists, in order, the chunks in which a word may have the run. */
extern void pairs_find(Segment *segment, const SieveHeader *header, const PieceRun *run,
                       Uint32Vector *chunks);

#endif
