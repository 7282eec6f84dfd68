/*
 * row_sizes.h
 *	  The length of each row's fields in one byte, and the impacts that follow from them.
 */
#ifndef SIEVE_INDEX_SIEVE_POSTINGS_ROW_SIZES_H
#define SIEVE_INDEX_SIEVE_POSTINGS_ROW_SIZES_H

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

extern void row_sizes_write(const RowSizes *sizes, Writer *writer);

static inline uint8
row_sizes_get(const RowSizes *sizes, uint32 row, Field field)
{
	return row < sizes->sizes[field].count ? sizes->sizes[field].items[row] : 0;
}

/* These two tell whether some row has more than content, and so postings have Spreads. */
static inline bool
row_sizes_have_spreads(const RowSizes *sizes)
{
	return (sizes->totals.rows[FIELD_TITLE] | sizes->totals.rows[FIELD_HEADING]) > 0;
}

static inline bool
segment_has_spreads(const Segment *segment)
{
	return (segment->streams[SIEVE_SIZES + FIELD_TITLE].length |
	        segment->streams[SIEVE_SIZES + FIELD_HEADING].length) > 0;
}

static inline uint8
segment_row_size(Segment *segment, uint32 row, Field field)
{
	Stream *sizes = &segment->streams[SIEVE_SIZES + field];

	return sizes->length > 0 ? (uint8) *stream_window(sizes, row).bytes : 0;
}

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
