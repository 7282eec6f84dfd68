/*
 * column_sample.c
 *	  Thins out a column's statistics, and keeps the last few results.
 *
 * Decompressing a histogram of long texts takes longer than the index scan that is being planned.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "am/planner/column_sample.h"
#include "compat.h"

/* Only about this much is taken from each list of values. */
#define SAMPLE_BYTES 8192

#define KEPT_SAMPLES 16

/* Of a row of the catalog. The place is invalid for a row that has been made up. */
typedef struct Version
{
	Oid table;
	AttrNumber column;
	ItemPointerData place;
	TransactionId writer;
} Version;

StaticAssertDecl(sizeof(Version) == 16, "versions are compared as bytes");

typedef struct Kept
{
	Version version;

	MemoryContext memory;
	ColumnSample sample;
} Kept;

static Kept kept_samples[KEPT_SAMPLES];
static unsigned samples_made;

static void
take_evenly(HeapTuple statistics, int kind, SampledValues *values)
{
	int flags = ATTSTATSSLOT_VALUES | (kind == STATISTIC_KIND_MCV ? ATTSTATSSLOT_NUMBERS : 0);
	AttStatsSlot slot;
	size_t bytes = 0;

	vector_init(values);
	if (!get_attstatsslot(&slot, statistics, kind, InvalidOid, flags))
		return;
	for (int i = 0; i < slot.nvalues; i++)
		bytes += VARSIZE_ANY(DatumGetPointer(slot.values[i]));
	for (int i = 0; i < slot.nvalues; i += (int) (bytes / SAMPLE_BYTES) + 1)
		*vector_add(values) = (SampledValue){datumCopy(slot.values[i], false, -1),
		                                     kind == STATISTIC_KIND_MCV ? slot.numbers[i] : 1};
	free_attstatsslot(&slot);
}

static void
make_sample(HeapTuple statistics, Kept *kept)
{
	MemoryContext caller;

	if (kept->memory == NULL)
		kept->memory =
			AllocSetContextCreate(TopMemoryContext, "sieve sample", ALLOCSET_SMALL_SIZES);
	kept->version.table = InvalidOid;
	MemoryContextReset(kept->memory);
	caller = MemoryContextSwitchTo(kept->memory);
	take_evenly(statistics, STATISTIC_KIND_MCV, &kept->sample.common);
	take_evenly(statistics, STATISTIC_KIND_HISTOGRAM, &kept->sample.histogram);
	MemoryContextSwitchTo(caller);
}

const ColumnSample *
sample_of_column(HeapTuple statistics)
{
	Form_pg_statistic row = (Form_pg_statistic) GETSTRUCT(statistics);
	Version version = {row->starelid, row->staattnum, statistics->t_self,
	                   HeapTupleHeaderGetRawXmin(statistics->t_data)};
	Kept *kept;

	for (int i = 0; i < KEPT_SAMPLES && ItemPointerIsValid(&version.place); i++)
		if (memcmp(&kept_samples[i].version, &version, sizeof(version)) == 0)
			return &kept_samples[i].sample;
	kept = &kept_samples[samples_made++ % KEPT_SAMPLES];
	make_sample(statistics, kept);
	kept->version = version;
	return &kept->sample;
}
