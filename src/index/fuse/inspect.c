/*
 * inspect.c
 *	  Describes and verifies a fuse segment. A value always gives the same filter, byte for byte.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "index/fuse/fuse.h"
#include "index/fuse/row_filter.h"
#include "kernel/hash.h"

typedef struct Checker
{
	Segment *segment;
	uint64 *seen;
	uint32 rows;
	DigestSink sink;
	void *state;
} Checker;

static void
describe(Segment *segment, Report *report)
{
	FuseHeader header = fuse_read_header(segment);

	report_integer(report, "groups", segment->streams[FUSE_GROUPS].length / sizeof(FuseGroup));
	report_integer(report, "text_lanes", pg_popcount((char *) &header.lanes, sizeof(LaneSet)));
	report_integer(report, "min_ngram_length", fuse_min_ngram_length(segment->view->index));
}

static uint64
digest_filter(FuseParameters parameters, const uint8 *slots)
{
	return XXH3_64bits_withSeed(slots, fuse_slots(parameters),
	                            XXH3_64bits(&parameters, sizeof(parameters)));
}

static void
check_filter(void *state, uint32 row, FuseParameters parameters, const uint8 *slots)
{
	Checker *checker = state;

	segment_require(checker->segment, !bitmap_has(checker->seen, row), "a row has two filters");
	bitmap_set(checker->seen, row);
	checker->rows++;
	checker->sink(checker->state, row, digest_filter(parameters, slots));
}

static void
check_scopes(Segment *segment)
{
	FuseHeader header = fuse_read_header(segment);
	Stream *entries = &segment->streams[FUSE_SCOPES];

	for (uint64 i = 0; i < entries->length / sizeof(uint32); i++)
	{
		uint32 entry = stream_uint32(entries, i);

		segment_require(segment,
		                bitmap_has(header.lanes.words, entry % LANES) &&
		                    (i == 0 || stream_uint32(entries, i - 1) < entry),
		                "the list of paths is out of order or names an unused lane");
	}
}

static void
check(Segment *segment, DigestSink sink, void *state)
{
	Checker checker = {segment, palloc0(bitmap_bytes(segment->rows)), 0, sink, state};

	check_scopes(segment);
	fuse_visit_filters(segment, check_filter, &checker);
	segment_require(segment, checker.rows == segment->rows, "a row has no filter");
}

static uint64
digest(Relation index, const struct varlena *value)
{
	FilterMaker *maker = filter_maker_create(index);

	filter_make(maker, value);
	return digest_filter(maker->parameters, maker->slots.items);
}

const InspectMethods fuse_inspect_methods = {
	.stream_names = {[FUSE_FILTERS] = "filters", [FUSE_GROUPS] = "groups", [FUSE_SCOPES] = "paths"},
	.describe = describe,
	.check = check,
	.digest = digest,
};
