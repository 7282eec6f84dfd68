/*
 * column_sample.h
 *	  A few of a column's values, from the statistics that ANALYZE keeps.
 */
#ifndef SIEVE_AM_PLANNER_COLUMN_SAMPLE_H
#define SIEVE_AM_PLANNER_COLUMN_SAMPLE_H

#include "access/htup.h"

#include "vector.h"

typedef struct SampledValue
{
	Datum value;
	double weight;
} SampledValue;

typedef VECTOR(SampledValue) SampledValues;

typedef struct ColumnSample
{
	SampledValues common; /* weighted by their frequencies */
	SampledValues histogram;
} ColumnSample;

/* Takes a row of pg_statistic. The sample lasts until the next call. */
extern const ColumnSample *sample_of_column(HeapTuple statistics);

#endif
