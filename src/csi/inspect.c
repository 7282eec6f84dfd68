/*
 * inspect.c
 *	  Describes a csi segment, and verifies it by working out from its text all that should follow.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "compat.h"
#include "csi/csi.h"
#include "csi/reader.h"
#include "kernel/hash.h"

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
check_rows(Reader *reader, DigestSink sink, void *state)
{
	Segment *segment = reader->segment;
	uint32 chunk = 0;

	segment_require(segment,
	                reader_row_start(reader, 0) == 0 &&
	                    reader_row_start(reader, segment->rows) == reader->text->length - 1 &&
	                    *stream_window(reader->text, reader->text->length - 1).bytes == '\0',
	                "the rows do not cover the text");
	for (uint32 row = 0; row < segment->rows; row++)
	{
		Span span = reader_row_span(reader, row);
		Slice text;

		segment_require(segment, *stream_window(reader->text, span.start).bytes == '\0',
		                "a row does not start after a zero byte");
		text = reader_span_text(reader, span);
		segment_require(segment,
		                (size_t) pg_encoding_verifymbstr(PG_UTF8, text.bytes, (int) text.length) ==
		                    text.length,
		                "a row is not valid UTF-8");
		sink(state, row, XXH3_64bits(text.bytes, text.length));
		for (; chunk < chunks_for(span.end); chunk++)
			segment_require(segment, stream_uint32(&segment->streams[CSI_CHUNK_ROWS], chunk) == row,
			                "a chunk's first row is wrong");
	}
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

	check_rows(reader, sink, state);
	csi_invert(reader->text, &reader->header, (size_t) maintenance_work_mem * 512, compare_set,
	           &comparison);
}

static uint64
digest(Relation index UNUSED, const struct varlena *value)
{
	Slice text = text_to_utf8(value);

	return XXH3_64bits(text.bytes, text.length);
}

const InspectMethods csi_inspect_methods = {
	.stream_names = {[CSI_TEXT] = "text",
                     [CSI_ROW_STARTS] = "row_starts",
                     [CSI_CHUNK_ROWS] = "chunk_rows",
                     [CSI_POSTINGS] = "postings",
                     [CSI_BUCKETS] = "buckets"},
	.describe = describe,
	.check = check,
	.digest = digest,
};
