/*
 * recent_buffers.h
 *	  Remembers the buffers in which this backend last found pages.
 *
 * A search that touches thousands of pages spends most of its time on cache misses: in the buffer
 * mapping table, the buffer's descriptor and the page. Knowing the buffer saves the first, and
 * lets the processor fetch the others ahead of time. A stale guess costs nothing but time.
 */
#ifndef SIEVE_STORE_RECENT_BUFFERS_H
#define SIEVE_STORE_RECENT_BUFFERS_H

#include "storage/bufmgr.h"
#include "utils/rel.h"

/* Does what ReadBuffer() does. */
extern Buffer recent_read_buffer(Relation index, BlockNumber block);

/* A hint that a page will soon be pinned, and that part of it read. */
extern void recent_prefetch(Relation index, BlockNumber block, size_t offset, size_t length);

#endif
