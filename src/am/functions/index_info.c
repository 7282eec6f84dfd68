/*
 * index_info.c
 *	  sieve_index_info().
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "am/format.h"
#include "am/functions/index_function.h"
#include "compat.h"
#include "kernel/simd.h"
#include "store/log_reader.h"

SQL_FUNCTION(sieve_index_info);

typedef struct Totals
{
	uint64 segments;
	uint64 live_rows;
	uint64 dead_rows;
	uint64 pending_rows;
	Meta meta; /* of the oldest leaf */
	bool needs_reindex;
	uint64 pages;
	uint64 pages_by_state[RUN_READERS + 1];
	uint64 stream_bytes[SEGMENT_STREAMS];
	uint64 directory_pages;
} Totals;

static void
describe_segment(View *view, const Run *run, Totals *totals, Report *report)
{
	Segment *segment = segment_open(view, run);

	totals->segments++;
	totals->live_rows += run->entry.rows - run->entry.dead_rows;
	totals->dead_rows += run->entry.dead_rows;
	for (int i = 0; i < SEGMENT_STREAMS; i++)
		totals->stream_bytes[i] += segment->streams[i].length;
	report_open(report, NULL, WJB_BEGIN_OBJECT);
	report_integer(report, "rows", run->entry.rows);
	report_integer(report, "dead_rows", run->entry.dead_rows);
	report_integer(report, "bytes", (uint64) run_pages(run) * BLCKSZ);
	if (!format_is_outdated(view->index, &view->directory->meta))
		format_of(view->index)->inspect->describe(segment, report);
	report_close(report, WJB_END_OBJECT);
	segment_release(segment);
}

static uint64
count_pending(View *view, const Run *run)
{
	LogReader reader;
	uint64 rows = 0;

	log_reader_init(&reader, view, run);
	while (log_reader_advance(&reader))
		rows++;
	return rows;
}

static void
describe_leaf(Relation index, Totals *totals, Report *report)
{
	View *view = format_open_view(index, NULL);
	const Directory *directory = view->directory;

	if (directory->meta.format_version <= totals->meta.format_version)
		totals->meta = directory->meta;
	totals->needs_reindex |= !format_can_search(index, &directory->meta);
	totals->pages += RelationGetNumberOfBlocks(index);
	totals->directory_pages += 1 + directory->meta.overflow_pages;
	for (size_t i = 0; i < directory->runs.count; i++)
	{
		const Run *run = &directory->runs.items[i];

		totals->pages_by_state[run->entry.state] += run_pages(run);
		if (run->entry.state == RUN_SEGMENT)
			describe_segment(view, run, totals, report);
		else if (run->entry.state == RUN_LOG)
			totals->pending_rows += count_pending(view, run);
	}
	view_close(view);
}

static void
report_bytes(const Format *format, const Totals *totals, Report *report)
{
	uint64 pending = totals->pages_by_state[RUN_LOG] * BLCKSZ;
	uint64 structure = (totals->directory_pages + totals->pages_by_state[RUN_SEGMENT]) * BLCKSZ;
	uint64 total = totals->pages * BLCKSZ;

	report_open(report, "bytes", WJB_BEGIN_OBJECT);
	report_integer(report, "total", total);
	report_integer(report, "free", total - Min(total, structure + pending));
	report_integer(report, "pending", pending);
	for (int i = 0; i < SEGMENT_STREAMS; i++)
	{
		const char *name = i == STREAM_TIDS ? "tids"
		                   : i == STREAM_FILTERS && totals->stream_bytes[i] > 0
		                       ? "filters"
		                       : format->inspect->stream_names[i];

		if (name == NULL)
			continue;
		report_integer(report, name, totals->stream_bytes[i]);
		structure -= totals->stream_bytes[i];
	}
	report_integer(report, "overhead", structure);
	report_close(report, WJB_END_OBJECT);
}

static Datum
describe_index(FunctionCallInfo fcinfo UNUSED, IndexArgument *argument)
{
	Totals totals = {.meta = {.store_version = STORE_FIRST_VERSION,
	                          .format_version = argument->format->version}};
	Report report = {0};
	ListCell *cell;

	report_open(&report, NULL, WJB_BEGIN_OBJECT);
	report_open(&report, "by_segment", WJB_BEGIN_ARRAY);
	foreach (cell, argument->leaves.items)
		describe_leaf(((Leaf *) lfirst(cell))->index, &totals, &report);
	report_close(&report, WJB_END_ARRAY);
	report_string(&report, "index", RelationGetRelationName(argument->index));
	report_string(&report, "kind", argument->format->name);
	report_integer(&report, "format_version", totals.meta.format_version);
	report_integer(&report, "storage_version", totals.meta.store_version);
	report_string(&report, "unicode_version",
	              psprintf("%u.%u.%u", totals.meta.unicode_version / 10000,
	                       totals.meta.unicode_version / 100 % 100,
	                       totals.meta.unicode_version % 100));
	report_boolean(&report, "needs_reindex", totals.needs_reindex);
	report_string(&report, "simd", simd_path_name());
	report_integer(&report, "segments", totals.segments);
	report_integer(&report, "live_rows", totals.live_rows);
	report_integer(&report, "dead_rows", totals.dead_rows);
	report_integer(&report, "pending_rows", totals.pending_rows);
	report_bytes(argument->format, &totals, &report);
	PG_RETURN_JSONB_P(JsonbValueToJsonb(report_close(&report, WJB_END_OBJECT)));
}

Datum
sieve_index_info(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo,
	                           (IndexFunction){&any_sieve_index, ACCESS_READ, 1, describe_index});
}
