/*
 * conditions.h
 *	  A scan's keys, applied to segments by the format and to pending rows by the operators.
 */
#ifndef SIEVE_AM_SCAN_CONDITIONS_H
#define SIEVE_AM_SCAN_CONDITIONS_H

#include "am/scan/filters.h"

typedef struct Match
{
	ItemPointerData tid;
	bool recheck;
	bool pending;

	/* In an ordered scan. */
	bool distance_is_null;
	double distance;
	uint32 row; /* of its segment, for one that is ranked */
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
	Filters *filters;

	/* The rest is about the keys on the searched column. */
	ScanKey keys; /* the plain ones that the format accepts */
	int count;
	List *any_keys;  /* the AnyKeys of which it accepts every element */
	bool recheck;    /* there are others */
	bool pass_nulls; /* none is strict */
	void *prepared;
	MemoryContext row_memory;
} Conditions;

/* The live rows of one segment that meet the conditions. */
typedef struct SegmentRows
{
	Segment *segment;
	SegmentFilters *filters;
	void *cursor; /* for the plain keys; NULL if "allowed" says it all */
	const uint64
		*allowed; /* a bit for each row that meets the AnyKeys and listed filters, or NULL */
	uint32 row;
	bool recheck;
} SegmentRows;

/* NULL if an argument is NULL: every operator is strict, so nothing matches. */
extern Conditions *conditions_create(const View *view, const ScanKeyData *keys, int count);

extern bool conditions_hold(Conditions *conditions, PendingRow row);
extern SegmentRows conditions_open(Conditions *conditions, Segment *segment);

/* The same among some rows, which pass whatever filters have been listed. */
extern SegmentRows conditions_open_among(Conditions *conditions, Segment *segment,
                                         SegmentFilters *filters, const uint64 *among);

/* All that conditions_next() would give, as a bit for each row. NULL if there can be none. */
extern uint64 *conditions_select(Conditions *conditions, Segment *segment, SegmentFilters *filters,
                                 bool *recheck);

/*
 * Whether the filters leave so few rows that to read them in the table beats a search for the key.
 */
extern bool conditions_prefer_table(const Conditions *conditions, const ScanKeyData *key,
                                    Segment *segment, const SegmentFilters *filters);

static inline bool
conditions_advance(Conditions *conditions, SegmentRows *rows)
{
	if (rows->cursor != NULL)
		return conditions->methods->next(rows->cursor, &rows->row);
	rows->row = rows->allowed != NULL
	                ? bitmap_next(rows->allowed, rows->row + 1, rows->segment->rows)
	                : rows->row + 1;
	return rows->row < rows->segment->rows;
}

static inline bool
conditions_next(Conditions *conditions, SegmentRows *rows)
{
	while (!rows->filters->has_no_rows && conditions_advance(conditions, rows))
		if ((rows->allowed == NULL || bitmap_has(rows->allowed, rows->row)) &&
		    (rows->filters->test_count == 0 || filters_test_row(rows->filters, rows->row)) &&
		    !segment_row_is_dead(rows->segment, rows->row) &&
		    (conditions->pass_nulls || !segment_row_is_null(rows->segment, rows->row)))
			return true;
	return false;
}

/* A copy in the current memory context, with its argument detoasted. */
extern ScanKeyData scan_key_copy(const ScanKeyData *key);

/* Calls a key's operator in a memory context, which is then reset. */
extern Datum scan_key_call(ScanKey key, const struct varlena *value, MemoryContext memory);

#endif
