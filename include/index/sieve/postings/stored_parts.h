/*
 * stored_parts.h
 *	  Each row's parts, with their lengths and names, as a segment keeps them.
 */
#ifndef SIEVE_INDEX_SIEVE_POSTINGS_STORED_PARTS_H
#define SIEVE_INDEX_SIEVE_POSTINGS_STORED_PARTS_H

#include "match/row_parts.h"
#include "store/spool.h"

typedef struct PartsWriter PartsWriter;

extern PartsWriter *stored_parts_begin(size_t memory);
extern void stored_parts_write(PartsWriter *parts, const RowParts *row_parts);
extern void stored_parts_finish(PartsWriter *parts, Writer *writer);

/* The names are copied to a vector, which is reused. */
extern void stored_parts_read(Segment *segment, uint32 row, RowParts *row_parts, ByteVector *names);

#endif
