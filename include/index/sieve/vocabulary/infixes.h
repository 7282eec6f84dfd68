/*
 * infixes.h
 *	  Signatures that tell which chunks of a segment's words may have a literal inside them.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_INFIXES_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_INFIXES_H

#include "store/spool.h"

typedef struct InfixWriter
{
	Spool *spool;
	int list;
	uint32 keys;       /* in the slab at hand */
	ByteVector chunks; /* their signatures, one after another */
} InfixWriter;

extern void infix_writer_init(InfixWriter *writer, Spool *spool, int list);

/* Takes the keys in order, each with the number of bytes that it shares with the one before. */
extern void infixes_add(InfixWriter *writer, Slice key, size_t shared);
extern void infixes_finish(InfixWriter *writer);

/* Appends the chunks in which a word may have the literal after its first byte. */
extern void infixes_find(Segment *segment, uint32 keys, Slice literal, Uint32Vector *chunks);

#endif
