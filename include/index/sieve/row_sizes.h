/*
 * row_sizes.h
 *	  The length of each row's fields in one byte, and the impacts that follow from them.
 */
#ifndef SIEVE_INDEX_SIEVE_ROW_SIZES_H
#define SIEVE_INDEX_SIEVE_ROW_SIZES_H

#include "index/sieve/layout.h"
#include "store/writer.h"

/* Those of a segment that is being written or checked. */
typedef struct RowSizes
{
	FieldTotals totals;
	uint32 rows;
	ByteVector sizes[FIELD_COUNT]; /* up to the last row that has the field */
	float factors[FIELD_COUNT][UINT8_MAX + 1];
} RowSizes;

extern void row_sizes_init(RowSizes *sizes);
extern void row_sizes_add(RowSizes *sizes, const uint32 lengths[FIELD_COUNT]);

/* After the last row, and before the next two. */
extern void row_sizes_finish(RowSizes *sizes);

/* Raises each field's most to a posting's count * length_factor(). */
extern void row_sizes_weigh(const RowSizes *sizes, uint32 row, uint32 count, uint32 spread,
                            float most[FIELD_COUNT]);
extern void row_sizes_write(const RowSizes *sizes, Writer *writer);

/* Where a field's sizes start in SIEVE_HEADER; 0 if no row has the field. */
extern uint64 row_sizes_offset(const FieldTotals *totals, uint32 rows, Field field);

extern void field_totals_add(FieldTotals *totals, const uint32 lengths[FIELD_COUNT]);

/* Over the rows that have the field, and at least 1. */
static inline float
field_totals_mean(const FieldTotals *totals, Field field)
{
	return (float) Max((double) totals->words[field] / Max(totals->rows[field], 1), 1);
}

static inline float
impact_value(uint32 impact)
{
	return impact == 0            ? 0
	       : impact == MAX_IMPACT ? 1e12F
	                              : (float) ((8 + impact % 8) << impact / 8) / 256;
}

/* The lowest whose value is no less. */
extern uint32 impact_for(float value);

#endif
