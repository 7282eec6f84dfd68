/*
 * finder.h
 *	  A tree of conditions that yields a segment's matching rows, lazily and in order.
 *
 * Every finder is exact, so none of its rows needs a recheck in the table.
 */
#ifndef SIEVE_INDEX_CSI_FINDER_H
#define SIEVE_INDEX_CSI_FINDER_H

#include "access/skey.h"

#include "index/csi/probe.h"
#include "text/like.h"

typedef struct Finder Finder;

/* A place that a probe found, or the start of a row if there was no probe. */
typedef struct Hit
{
	Span row;
	uint32 offset;
	bool is_literal;
	uint32 resume; /* after a "no", where to go on: the row's end unless the verifier says sooner */
} Hit;

/* Whether the row matches. "No" rules out only the matches that have a place before resume. */
typedef bool (*Verifier)(void *state, Reader *reader, Hit *hit);

/* Each match has a place for each of the probes. With none, every row is verified. */
extern Finder *finder_verified(List *probes, Verifier verifier, void *state);

/* With no children, these are true and false. */
extern Finder *finder_and(List *children);
extern Finder *finder_or(List *children);
extern Finder *finder_not(Finder *child);

/* Two ways to the same rows. Each segment uses the one that looks cheaper. */
extern Finder *finder_either(Finder *first, Finder *second);

extern void finder_open(Finder *finder, Reader *reader);

/* The first matching row in [from, to), or to. from never goes down between calls. */
extern uint32 finder_next(Finder *finder, uint32 from, uint32 to);

/* For a case-sensitive pattern; and for a key of LIKE, ILIKE, = or ^@; of ~ or ~*; of @@@. */
extern Finder *finder_for_pattern(LikePattern *pattern);
extern Finder *finder_for_text_key(ScanKey key);
extern Finder *finder_for_regex_key(ScanKey key);
extern Finder *finder_for_query_key(ScanKey key);

/* Calls a key's operator on a stored row, in a memory context that is then reset. */
extern bool finder_call_operator(ScanKey key, Slice row, MemoryContext memory);

#endif
