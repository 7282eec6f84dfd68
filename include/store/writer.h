/*
 * writer.h
 *	  Writes new runs, a segment one stream after another, and publishes them.
 */
#ifndef SIEVE_STORE_WRITER_H
#define SIEVE_STORE_WRITER_H

#include "nodes/pg_list.h"

#include "store/segment.h"

typedef struct Writer Writer;

/* The setting sieve.debug_publish_lock, by which tests stop a writer halfway. 0 for none. */
extern int writer_debug_lock;

/* Claims a new run. If it is never published, its pages are free again once the claim is gone. */
extern Writer *writer_create(Relation index);

/*
 * Writes to the current memory context instead. When finished, it is read back and not published.
 */
extern Writer *writer_create_in_memory(Relation index);

/* Later bytes go to this stream. Each stream is started at most once. */
extern void writer_start_stream(Writer *writer, int stream);
extern void writer_append(Writer *writer, const void *bytes, size_t length);
extern uint64 writer_stream_length(const Writer *writer);

/* Opens what has been written so far. The next stream starts on a new page. */
extern Segment *writer_read_back(Writer *writer);

extern void writer_finish(Writer *writer, uint32 rows, uint64 weight);

/* For a log: starts a new page unless this many bytes fit on the one in hand. */
extern void writer_keep_together(Writer *writer, size_t length);

/* Ends what has been appended, at least one byte, as a sealed log with those ATTEMPTED_BY bits. */
extern RunId writer_finish_log(Writer *writer, uint64 attempts);

/*
 * In one step, makes the finished writers' runs searchable and retires the claimed Runs that they
 * replace. The writers' own claims are released.
 */
extern void writers_publish(Relation index, List *writers, List *replaced);

#endif
