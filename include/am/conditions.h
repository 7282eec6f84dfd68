/*
 * conditions.h
 *	  A scan's keys, applied to segments by the format and to pending rows by the operators.
 */
#ifndef SIEVE_AM_CONDITIONS_H
#define SIEVE_AM_CONDITIONS_H

#include "am/format.h"

typedef struct Match
{
	ItemPointerData tid;
	bool recheck;
	bool pending;

	/* In an ordered scan. */
	bool distance_is_null;
	bool distance_is_exact; /* or else it is a lower bound */
	double distance;
} Match;

typedef struct Conditions
{
	const SearchMethods *methods;
	ScanKey keys; /* those that the format accepts */
	int count;
	bool recheck;    /* there are others */
	bool pass_nulls; /* there are none at all */
	void *prepared;
	MemoryContext row_memory;
} Conditions;

/* The live rows of one segment that meet the conditions. */
typedef struct SegmentRows
{
	Segment *segment;
	void *cursor;
	uint32 row;
	bool recheck;
} SegmentRows;

/* NULL if an argument is NULL: every operator is strict, so nothing matches. */
extern Conditions *conditions_create(Relation index, const ScanKeyData *keys, int count);

/* The value is NULL for SQL's NULL. */
extern bool conditions_hold(Conditions *conditions, const struct varlena *value);

extern SegmentRows conditions_open(Conditions *conditions, Segment *segment);

static inline bool
conditions_next(Conditions *conditions, SegmentRows *rows)
{
	while (conditions->methods->next(rows->cursor, &rows->row))
		if (!segment_row_is_dead(rows->segment, rows->row) &&
		    (conditions->pass_nulls || !segment_row_is_null(rows->segment, rows->row)))
			return true;
	return false;
}

/* A copy in the current memory context, with its argument detoasted. */
extern ScanKeyData scan_key_copy(const ScanKeyData *key);

/* Calls a key's operator in a memory context, which is then reset. */
extern Datum scan_key_call(ScanKey key, const struct varlena *value, MemoryContext memory);

#endif
