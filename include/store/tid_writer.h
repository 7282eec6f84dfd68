/*
 * tid_writer.h
 *	  Gathers a segment's TIDs, and writes STREAM_TIDS and STREAM_ZONES.
 */
#ifndef SIEVE_STORE_TID_WRITER_H
#define SIEVE_STORE_TID_WRITER_H

#include "store/writer.h"

typedef struct TidWriter TidWriter;

extern TidWriter *tid_writer_create(size_t memory);

/* With its TID_IS_NULL flag. */
extern void tid_writer_add(TidWriter *tids, ItemPointerData tid);

/* They are packed if that is allowed, and takes less room. */
extern void tid_writer_write_tids(TidWriter *tids, Writer *writer, bool may_pack);
extern void tid_writer_write_zones(const TidWriter *tids, Writer *writer);

#endif
