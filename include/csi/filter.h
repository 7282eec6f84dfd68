/*
 * filter.h
 *	  A tree of conditions that yields a segment's matching rows, lazily and in order.
 *
 * Every filter is exact, so none of its rows needs a recheck in the table.
 */
#ifndef SIEVE_CSI_FILTER_H
#define SIEVE_CSI_FILTER_H

#include "access/skey.h"

#include "csi/probe.h"
#include "text/like.h"

typedef struct Filter Filter;

/* A place that a probe found, or the start of a row if there was no probe. */
typedef struct Hit
{
	Span row;
	uint32 offset;
	bool is_literal;
	uint32 resume; /* after a "no", where to go on: the row's end unless the judge says sooner */
} Hit;

/* Whether the row matches. "No" rules out only the matches that have a place before resume. */
typedef bool (*Judge)(void *state, Reader *reader, Hit *hit);

/* Each match has a place for each of the probes. With none, every row is judged. */
extern Filter *filter_judged(List *probes, Judge judge, void *state);

/* With no children, these are true and false. */
extern Filter *filter_and(List *children);
extern Filter *filter_or(List *children);
extern Filter *filter_not(Filter *child);

/* Two ways to the same rows. Each segment uses the one that looks cheaper. */
extern Filter *filter_either(Filter *first, Filter *second);

extern void filter_open(Filter *filter, Reader *reader);

/* The first matching row in [from, to), or to. from never goes down between calls. */
extern uint32 filter_next(Filter *filter, uint32 from, uint32 to);

/* For a case-sensitive pattern; and for a key of LIKE, ILIKE, = or ^@; of ~ or ~*; of @@@. */
extern Filter *filter_for_pattern(LikePattern *pattern);
extern Filter *filter_for_text_key(ScanKey key);
extern Filter *filter_for_regex_key(ScanKey key);
extern Filter *filter_for_query_key(ScanKey key);

/* Calls a key's operator on a stored row, in a memory context that is then reset. */
extern bool filter_call_operator(ScanKey key, Slice row, MemoryContext memory);

#endif
