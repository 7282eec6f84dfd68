/*
 * layout.h
 *	  The streams of a fuse segment. Each row has a filter. Those with equal parameters form groups.
 */
#ifndef SIEVE_INDEX_FUSE_LAYOUT_H
#define SIEVE_INDEX_FUSE_LAYOUT_H

#include "kernel/binary_fuse.h"

#define FUSE_KIND 3
#define FUSE_VERSION 3

enum
{
	/* For each group: slot 0 of all its filters, then slot 1, and so on; then their uint32 rows. */
	FUSE_FILTERS = 1,
	FUSE_GROUPS, /* a FuseGroup for each */
	FUSE_SCOPES, /* uint32, sorted: a scope_entry() for each path above each path that has text */
	FUSE_HEADER
};

/* The index's setting (am/format.h) is its min_ngram_length. */

#define MAX_GROUP_ROWS 8192

typedef struct FuseGroup
{
	uint64 offset;
	FuseParameters parameters;
	uint32 rows;
	uint32 unused;
} FuseGroup;

/*
 * Words and trigrams are keyed by their path's lane, a byte of its hash. However many paths the
 * documents have, a search then has at most this many lanes to try.
 */
#define LANES 256

/* Past this many entries a segment keeps none, and any scope stands for all its lanes. */
#define MAX_SCOPES 8192

typedef struct LaneSet
{
	uint64 words[LANES / 64];
} LaneSet;

typedef struct FuseHeader
{
	LaneSet lanes; /* those that have text */
	uint32 lists_scopes;
	uint32 unused;
} FuseHeader;

StaticAssertDecl(sizeof(FuseGroup) == 24 && sizeof(FuseHeader) == 40,
                 "these layouts are stored on disk");

static inline uint32
scope_entry(uint64 scope, uint8 lane)
{
	return (uint32) (scope >> 40 << 8 | lane);
}

#endif
