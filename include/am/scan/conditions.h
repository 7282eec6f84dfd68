/*
 * conditions.h
 *	  A scan's keys, applied to segments by the format and to pending rows by the operators.
 */
#ifndef SIEVE_AM_SCAN_CONDITIONS_H
#define SIEVE_AM_SCAN_CONDITIONS_H

#include "am/format.h"

typedef struct Match
{
	ItemPointerData tid;
	bool recheck;
	bool pending;

	/* In an ordered scan. */
	bool distance_is_null;
	double distance;
} Match;

/* A key of the form "operator ANY (array)". */
typedef struct AnyKey
{
	ScanKeyData key; /* its argument is whichever element is being tried */
	Datum *elements;
	int count;
} AnyKey;

typedef struct Conditions
{
	Relation index;
	bool can_search; /* or else it needs a REINDEX, and accepts no key */
	const SearchMethods *methods;
	ScanKey keys; /* the plain ones that the format accepts */
	int count;
	List *any_keys;  /* the AnyKeys of which it accepts every element */
	bool recheck;    /* there are others */
	bool pass_nulls; /* there are none at all */
	void *prepared;
	MemoryContext row_memory;
} Conditions;

/* The live rows of one segment that meet the conditions. */
typedef struct SegmentRows
{
	Segment *segment;
	void *cursor;    /* for the plain keys; NULL if "allowed" says it all */
	uint64 *allowed; /* a bit for each row that meets the AnyKeys; NULL if there are none */
	uint32 row;
	bool recheck;
} SegmentRows;

/* NULL if an argument is NULL: every operator is strict, so nothing matches. */
extern Conditions *conditions_create(const View *view, const ScanKeyData *keys, int count);

/* The value is NULL for SQL's NULL. */
extern bool conditions_hold(Conditions *conditions, const struct varlena *value);

extern SegmentRows conditions_open(Conditions *conditions, Segment *segment);

static inline bool
conditions_advance(Conditions *conditions, SegmentRows *rows)
{
	if (rows->cursor != NULL)
		return conditions->methods->next(rows->cursor, &rows->row);
	rows->row = bitmap_next(rows->allowed, rows->row + 1, rows->segment->rows);
	return rows->row < rows->segment->rows;
}

static inline bool
conditions_next(Conditions *conditions, SegmentRows *rows)
{
	while (conditions_advance(conditions, rows))
		if ((rows->allowed == NULL || bitmap_has(rows->allowed, rows->row)) &&
		    !segment_row_is_dead(rows->segment, rows->row) &&
		    (conditions->pass_nulls || !segment_row_is_null(rows->segment, rows->row)))
			return true;
	return false;
}

/* The elements of an array of varlenas, without its NULLs. Returns how many there are. */
extern int array_elements(Datum array, Datum **elements);

/* A copy in the current memory context, with its argument detoasted. */
extern ScanKeyData scan_key_copy(const ScanKeyData *key);

/* Calls a key's operator in a memory context, which is then reset. */
extern Datum scan_key_call(ScanKey key, const struct varlena *value, MemoryContext memory);

#endif
