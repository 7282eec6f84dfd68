/*
 * inspect.c
 *	  Describes a csi segment, and verifies it by working out from its text all that should follow.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/csi/csi.h"
#include "index/csi/reader.h"

typedef struct SetComparison
{
	Reader *reader;
	uint32 next_set;
} SetComparison;

static void
describe(Segment *segment, Report *report)
{
	const Reader *reader = reader_open(segment);

	report_integer(report, "text_bytes", reader->text->length - segment->rows - 1);
	report_decimal(report, "entropy", reader->header.entropy / 1000.0);
	report_integer(report, "anchor_length", reader->header.anchor_length);
	report_integer(report, "buckets", UINT64CONST(1) << reader->header.bucket_bits);
	report_open(report, "gaps", WJB_BEGIN_ARRAY);
	for (int i = 0; i < reader->header.gap_count; i++)
		report_integer(report, NULL, reader->header.gaps[i]);
	report_close(report, WJB_END_ARRAY);
}

static void
compare_set(void *state, Slice expected)
{
	SetComparison *comparison = state;
	Segment *segment = comparison->reader->segment;
	Span span = reader_set_span(comparison->reader, comparison->next_set++);
	Slice stored = stream_slice(&segment->streams[CSI_POSTINGS], span.start, span.end - span.start);

	segment_require(segment, slice_equals(stored, expected),
	                "a set of chunks does not match the text");
}

static void
check(Segment *segment, DigestSink sink, void *state)
{
	Reader *reader = reader_open(segment);
	SetComparison comparison = {reader, 0};

	texts_check(segment, sink, state);
	csi_invert(reader->text, &reader->header, (size_t) maintenance_work_mem * 512, compare_set,
	           &comparison);
}

const InspectMethods csi_inspect_methods = {
	.stream_names = {TEXTS_STREAM_NAMES, [CSI_POSTINGS] = "postings", [CSI_BUCKETS] = "buckets"},
	.describe = describe,
	.check = check,
	.digest = texts_digest,
};
