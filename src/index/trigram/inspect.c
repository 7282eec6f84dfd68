/*
 * inspect.c
 *	  Describes and verifies a segment of trigrams. A row's digest is the sum of theirs.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/trigram/trigram.h"
#include "kernel/hash.h"

typedef struct RowSum
{
	uint64 digest;
	uint32 size;
} RowSum;

static void
describe(Segment *segment, Report *report)
{
	report_integer(report, "trigrams", trigram_entry_count(segment));
}

static uint64
digest_trigram(uint32 trigram)
{
	return XXH3_64bits(&trigram, sizeof(trigram));
}

static void
check(Segment *segment, DigestSink sink, void *state)
{
	RowSum *sums =
		palloc_extended(segment->rows * sizeof(RowSum), MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	uint32 *rows = palloc_extended(segment->rows * sizeof(uint32), MCXT_ALLOC_HUGE);

	for (uint32 entry = 0; entry < trigram_entry_count(segment); entry++)
	{
		uint32 trigram = trigram_of_entry(segment, entry);
		uint64 digest = digest_trigram(trigram);
		uint32 count = trigram_list_rows(segment, entry, rows);

		CHECK_FOR_INTERRUPTS();
		segment_require(segment, entry == 0 || trigram_of_entry(segment, entry - 1) < trigram,
		                "the trigrams are out of order");
		for (uint32 i = 0; i < count; i++)
			sums[rows[i]] = (RowSum){sums[rows[i]].digest + digest, sums[rows[i]].size + 1};
	}
	for (uint32 row = 0; row < segment->rows; row++)
	{
		segment_require(segment, sums[row].size == trigram_row_size(segment, row),
		                "a row's size is not its number of postings");
		sink(state, row, sums[row].digest);
	}
}

static uint64
digest(Relation index, const struct varlena *value)
{
	Uint32Vector trigrams = trigrams_of(index, value);
	uint64 sum = 0;

	for (size_t i = 0; i < trigrams.count; i++)
		sum += digest_trigram(trigrams.items[i]);
	return sum;
}

const InspectMethods trigram_inspect_methods = {
	.stream_names = {[TRIGRAM_POSTINGS] = "postings",
                     [TRIGRAM_DICTIONARY] = "dictionary",
                     [TRIGRAM_SIZES] = "sizes"},
	.describe = describe,
	.check = check,
	.digest = digest,
};
