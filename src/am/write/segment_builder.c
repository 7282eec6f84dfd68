/*
 * segment_builder.c
 *	  Drives a format's builder, and keeps the TIDs and filter values of its rows.
 */
#include "postgres.h"

#include <math.h>

#include "commands/progress.h"
#include "miscadmin.h"
#include "postmaster/autovacuum.h"
#include "utils/backend_progress.h"
#include "utils/builtins.h"
#include "utils/jsonb.h"
#include "utils/memutils.h"

#include "am/filter_reader.h"
#include "am/stored_text.h"
#include "am/write/filter_writer.h"
#include "am/write/segment_builder.h"
#include "compat.h"
#include "store/tid_writer.h"

/* The TIDs get one part in this many of the memory. */
#define TID_SHARE 16

/* And so do the filters, which are sorted when the format has given its own back. */
#define FILTER_SHARE 2

struct SegmentBuilder
{
	Relation index;
	const Format *format;
	const Columns *columns;
	size_t memory;
	MemoryContext own_memory;
	MemoryContext segment_memory;
	MemoryContext row_memory;
	bool in_memory;
	List *replaced;
	List *finished; /* the writers whose segments are not published yet */
	uint64 finished_rows;

	/* The segment in hand; builder is NULL before its first row. */
	void *format_state;
	Writer *writer;
	TidWriter *tids;
	FilterWriter *filters; /* NULL if the index has none, or the segment is only in memory */
	uint32 rows;
};

size_t
segment_builder_memory(void)
{
	bool automatic = MyBackendType == B_AUTOVAC_WORKER && autovacuum_work_mem != -1;

	return (size_t) (automatic ? autovacuum_work_mem : maintenance_work_mem) * 1024;
}

double
segment_builder_max_rows(Relation index)
{
	int filters = RelationGetNumberOfAttributes(index) - 1;

	return filters > 0 ? (double) segment_builder_memory() / FILTER_SHARE /
	                         (double) filter_writer_usual_row_memory(filters)
	                   : INFINITY;
}

SegmentBuilder *
segment_builder_begin(Relation index, List *replaced)
{
	MemoryContext memory = AllocSetContextCreate(CurrentMemoryContext, "sieve segment builder",
	                                             ALLOCSET_DEFAULT_SIZES);
	SegmentBuilder *builder = MemoryContextAllocZero(memory, sizeof(SegmentBuilder));

	builder->index = index;
	builder->replaced = replaced;
	builder->format = format_of(index);
	builder->columns = columns_of(index);
	builder->memory = segment_builder_memory();
	builder->own_memory = memory;
	builder->segment_memory =
		AllocSetContextCreate(memory, "sieve segment", ALLOCSET_DEFAULT_SIZES);
	builder->row_memory = AllocSetContextCreate(memory, "sieve row", ALLOCSET_DEFAULT_SIZES);
	return builder;
}

SegmentBuilder *
segment_builder_begin_build(Relation index, size_t memory)
{
	SegmentBuilder *builder = segment_builder_begin(index, NIL);

	builder->memory = memory;
	return builder;
}

SegmentBuilder *
segment_builder_begin_in_memory(Relation index)
{
	SegmentBuilder *builder = segment_builder_begin(index, NIL);

	builder->in_memory = true;
	return builder;
}

/* A build replaces nothing, so it need not hold on to a claim for each of its segments. */
static bool
publishes_each_segment(const SegmentBuilder *builder)
{
	return builder->replaced == NIL && !builder->in_memory;
}

static void
report_phase(const SegmentBuilder *builder, BuildPhase phase)
{
	if (publishes_each_segment(builder))
		pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, phase);
}

static void
begin_segment(SegmentBuilder *builder)
{
	size_t for_tids = builder->memory / TID_SHARE;
	MemoryContext caller = MemoryContextSwitchTo(
		publishes_each_segment(builder) ? builder->segment_memory : builder->own_memory);

	builder->writer = builder->in_memory ? writer_create_in_memory(builder->index)
	                                     : writer_create(builder->index);
	MemoryContextSwitchTo(builder->segment_memory);
	report_phase(builder, BUILD_SCANNING);
	builder->tids = tid_writer_create(for_tids);
	builder->filters = builder->columns->filter_count > 0 && !builder->in_memory
	                       ? filter_writer_create(builder->columns)
	                       : NULL;
	builder->format_state =
		builder->format->build->begin(builder->index, builder->writer, builder->memory - for_tids);
	MemoryContextSwitchTo(caller);
}

static void
add_tid(SegmentBuilder *builder, ItemPointerData tid, Slice filters)
{
	if (builder->format_state == NULL)
		begin_segment(builder);
	builder->rows++;
	tid_writer_add(builder->tids, tid);
	if (builder->filters != NULL)
		filter_writer_add(builder->filters, filters);
}

static void
finish_segment(SegmentBuilder *builder)
{
	MemoryContext caller;
	uint64 weight;

	if (builder->format_state == NULL)
		return;
	caller = MemoryContextSwitchTo(builder->segment_memory);
	report_phase(builder, BUILD_WRITING);
	weight = builder->format->build->weight(builder->format_state);
	builder->format->build->finish(builder->format_state);
	tid_writer_write_tids(builder->tids, builder->writer,
	                      !builder->format->has_plain_tids && !builder->in_memory);
	if (builder->filters != NULL)
		filter_writer_finish(builder->filters, builder->writer);
	tid_writer_write_zones(builder->tids, builder->writer);
	writer_finish(builder->writer, builder->rows, weight);

	if (publishes_each_segment(builder))
		writers_publish(builder->index, list_make1(builder->writer), NIL);
	else
	{
		MemoryContextSwitchTo(builder->own_memory);
		builder->finished = lappend(builder->finished, builder->writer);
	}
	builder->finished_rows += builder->rows;
	builder->format_state = NULL;
	builder->rows = 0;
	MemoryContextSwitchTo(caller);
	MemoryContextReset(builder->segment_memory);
}

/* For a format that knows nothing of NULLs. */
static const struct varlena *
empty_value(Relation index)
{
	JsonbValue null = {.type = jbvNull};

	return searched_type(index) == JSONBOID ? (struct varlena *) JsonbValueToJsonb(&null)
	                                        : cstring_to_text("");
}

static bool
has_room_for(const SegmentBuilder *builder, const struct varlena *value)
{
	const BuildMethods *build = builder->format->build;

	return build->weight(builder->format_state) + (value != NULL ? VARSIZE_ANY(value) : 0) <=
	           build->capacity(builder->memory) &&
	       (builder->filters == NULL ||
	        filter_writer_memory(builder->filters) <= builder->memory / FILTER_SHARE);
}

void
segment_builder_add(SegmentBuilder *builder, PendingRow row)
{
	MemoryContext caller;

	if (row.value == NULL && !format_keeps_nulls(builder->index))
		return;
	caller = MemoryContextSwitchTo(builder->row_memory);
	if (row.value != NULL)
		row.value = pg_detoast_datum_packed(unconstify(struct varlena *, row.value));
	else
	{
		row.tid.ip_posid |= TID_IS_NULL;
		row.value = builder->format->order == NULL ? empty_value(builder->index) : NULL;
	}
	if (builder->format_state != NULL && !has_room_for(builder, row.value))
		finish_segment(builder);
	add_tid(builder, row.tid, row.filters);
	builder->format->build->add(builder->format_state, row.value);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(builder->row_memory);
}

void
segment_builder_add_values(SegmentBuilder *builder, ItemPointerData tid, const Datum *values,
                           const bool *nulls)
{
	MemoryContext caller = MemoryContextSwitchTo(builder->row_memory);
	PendingRow row = columns_form_row(builder->columns, tid, values, nulls);

	MemoryContextSwitchTo(caller);
	segment_builder_add(builder, row);
}

/* As texts, the rows of a segment that was built with more memory than there is now get split. */
void
segment_builder_absorb(SegmentBuilder *builder, Segment *segment)
{
	FilterReader *readers = filter_readers_open(builder->columns, segment);
	uint32 rows_before = builder->rows;
	StringInfoData room;

	initStringInfo(&room);
	for (uint32 row = 0; row < segment->rows; row++)
	{
		PendingRow whole = {.tid = segment_tid(segment, row)};
		MemoryContext caller;

		if (segment_row_is_dead(segment, row))
			continue;
		whole.filters = filters_read_row(builder->columns, readers, row, &room);
		if (!builder->format->holds_texts)
		{
			add_tid(builder, segment_stored_tid(segment, row), whole.filters);
			continue;
		}
		caller = MemoryContextSwitchTo(builder->row_memory);
		whole.value =
			segment_row_is_null(segment, row) ? NULL : text_from_utf8(texts_row(segment, row));
		MemoryContextSwitchTo(caller);
		segment_builder_add(builder, whole);
	}
	if (!builder->format->holds_texts && builder->rows > rows_before)
		builder->format->build->absorb(builder->format_state, segment);
}

uint64
segment_builder_finish(SegmentBuilder *builder)
{
	uint64 rows;

	finish_segment(builder);
	if (builder->replaced != NIL)
		writers_publish(builder->index, builder->finished, builder->replaced);
	rows = builder->finished_rows;
	MemoryContextDelete(builder->own_memory);
	return rows;
}

List *
segment_builder_finish_in_memory(SegmentBuilder *builder)
{
	List *segments = NIL;
	ListCell *cell;

	finish_segment(builder);
	foreach (cell, builder->finished)
		segments = lappend(segments, writer_read_back(lfirst(cell)));
	return segments;
}
