/*
 * segment_builder.c
 *	  Drives a format's builder, and keeps the TIDs of its rows.
 */
#include "postgres.h"

#include "commands/progress.h"
#include "miscadmin.h"
#include "postmaster/autovacuum.h"
#include "utils/backend_progress.h"
#include "utils/memutils.h"

#include "am/stored_text.h"
#include "am/write/segment_builder.h"
#include "compat.h"
#include "store/spool.h"

/* The TIDs get one part in this many of the memory. */
#define TID_SHARE 16

struct SegmentBuilder
{
	Relation index;
	const Format *format;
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
	Spool *tids;
	VECTOR(Zone) zones;
	uint32 rows;
};

size_t
segment_builder_memory(void)
{
	bool automatic = MyBackendType == B_AUTOVAC_WORKER && autovacuum_work_mem != -1;

	return (size_t) (automatic ? autovacuum_work_mem : maintenance_work_mem) * 1024;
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
	builder->tids = spool_create(1, for_tids);
	vector_init(&builder->zones);
	builder->format_state =
		builder->format->build->begin(builder->index, builder->writer, builder->memory - for_tids);
	MemoryContextSwitchTo(caller);
}

static void
add_tid(SegmentBuilder *builder, ItemPointerData tid)
{
	BlockNumber block = ItemPointerGetBlockNumberNoCheck(&tid);
	Zone *zone;

	if (builder->format_state == NULL)
		begin_segment(builder);
	if (builder->rows++ % ZONE_ROWS == 0)
		*vector_add(&builder->zones) = (Zone){block, block};
	zone = vector_last(&builder->zones);
	*zone = (Zone){Min(zone->first_block, block), Max(zone->last_block, block)};
	spool_append(builder->tids, 0, &tid, sizeof(tid));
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
	spool_write_stream(builder->tids, 0, builder->writer, STREAM_TIDS);
	spool_free(builder->tids);
	writer_start_stream(builder->writer, STREAM_ZONES);
	writer_append(builder->writer, builder->zones.items, builder->zones.count * sizeof(Zone));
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

void
segment_builder_add(SegmentBuilder *builder, ItemPointer tid, const struct varlena *value)
{
	const BuildMethods *build = builder->format->build;
	ItemPointerData stored = *tid;
	MemoryContext caller;

	if (value == NULL && builder->format->order == NULL)
		return;
	caller = MemoryContextSwitchTo(builder->row_memory);
	if (value != NULL)
		value = pg_detoast_datum_packed(unconstify(struct varlena *, value));
	else
		stored.ip_posid |= TID_IS_NULL;
	if (builder->format_state != NULL &&
	    build->weight(builder->format_state) + (value != NULL ? VARSIZE_ANY(value) : 0) >
	        build->capacity(builder->memory))
		finish_segment(builder);
	add_tid(builder, stored);
	build->add(builder->format_state, value);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(builder->row_memory);
}

/* This way a segment that was built with more memory than there is now gets split. */
static void
absorb_texts(SegmentBuilder *builder, Segment *segment)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve text", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	for (uint32 row = 0; row < segment->rows; row++)
		if (!segment_row_is_dead(segment, row))
		{
			ItemPointerData tid = segment_tid(segment, row);

			segment_builder_add(builder, &tid, text_from_utf8(texts_row(segment, row)));
			MemoryContextReset(memory);
		}
	MemoryContextSwitchTo(caller);
}

void
segment_builder_absorb(SegmentBuilder *builder, Segment *segment)
{
	uint32 rows_before = builder->rows;

	if (builder->format->holds_texts)
	{
		absorb_texts(builder, segment);
		return;
	}
	for (uint32 row = 0; row < segment->rows; row++)
		if (!segment_row_is_dead(segment, row))
			add_tid(builder, segment_stored_tid(segment, row));
	if (builder->rows > rows_before)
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
