/*
 * row_sizes.c
 *	  Gathers the rows' sizes in memory, since every word's skip data depends on them.
 */
#include "postgres.h"

#include "index/sieve/postings/row_sizes.h"

void
row_sizes_init(RowSizes *sizes)
{
	memset(sizes, 0, sizeof(RowSizes));
	for (int field = 0; field < FIELD_COUNT; field++)
		vector_init(&sizes->sizes[field]);
}

void
field_totals_add(FieldTotals *totals, const uint32 lengths[FIELD_COUNT])
{
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		totals->words[field] += lengths[field];
		totals->rows[field] += lengths[field] > 0;
	}
	totals->rows_with_words +=
		(lengths[FIELD_TITLE] | lengths[FIELD_HEADING] | lengths[FIELD_CONTENT]) > 0;
}

static void
pad(ByteVector *sizes, uint32 rows)
{
	while (sizes->count < rows)
		*vector_add(sizes) = 0;
}

void
row_sizes_add(RowSizes *sizes, const uint32 lengths[FIELD_COUNT])
{
	field_totals_add(&sizes->totals, lengths);
	for (int field = 0; field < FIELD_COUNT; field++)
		if (lengths[field] > 0)
		{
			pad(&sizes->sizes[field], sizes->rows);
			*vector_add(&sizes->sizes[field]) = size_of_length(lengths[field]);
		}
	sizes->rows++;
}

void
row_sizes_finish(RowSizes *sizes)
{
	for (int field = 0; field < FIELD_COUNT; field++)
		if (sizes->totals.rows[field] > 0)
		{
			pad(&sizes->sizes[field], sizes->rows);
			for (int size = 0; size <= UINT8_MAX; size++)
				sizes->factors[field][size] =
					length_factor((uint8) size, field_totals_mean(&sizes->totals, field));
		}
}

void
row_sizes_write(const RowSizes *sizes, Writer *writer)
{
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		writer_start_stream(writer, SIEVE_SIZES + field);
		writer_append(writer, sizes->sizes[field].items, sizes->sizes[field].count);
	}
}

uint32
impact_for(float value)
{
	uint32 impact = 0;

	for (uint32 step = (MAX_IMPACT + 1) / 2; step > 0 && value > 0; step /= 2)
		if (impact_value(impact + step) < value)
			impact += step;
	return Min(impact + (value > 0), MAX_IMPACT);
}
