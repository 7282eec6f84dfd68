/*
 * assembly.c
 *	  Drives a format's builder, and keeps the TIDs of its rows.
 */
#include "postgres.h"

#include "commands/progress.h"
#include "miscadmin.h"
#include "postmaster/autovacuum.h"
#include "utils/backend_progress.h"
#include "utils/memutils.h"

#include "am/assembly.h"
#include "am/texts.h"
#include "compat.h"
#include "store/spool.h"

/* The TIDs get one part in this many of the memory. */
#define TID_SHARE 16

struct Assembly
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
	void *builder;
	Writer *writer;
	Spool *tids;
	VECTOR(Zone) zones;
	uint32 rows;
};

size_t
assembly_memory(void)
{
	bool automatic = MyBackendType == B_AUTOVAC_WORKER && autovacuum_work_mem != -1;

	return (size_t) (automatic ? autovacuum_work_mem : maintenance_work_mem) * 1024;
}

Assembly *
assembly_begin(Relation index, List *replaced)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve assembly", ALLOCSET_DEFAULT_SIZES);
	Assembly *assembly = MemoryContextAllocZero(memory, sizeof(Assembly));

	assembly->index = index;
	assembly->replaced = replaced;
	assembly->format = format_of(index);
	assembly->memory = assembly_memory();
	assembly->own_memory = memory;
	assembly->segment_memory =
		AllocSetContextCreate(memory, "sieve segment", ALLOCSET_DEFAULT_SIZES);
	assembly->row_memory = AllocSetContextCreate(memory, "sieve row", ALLOCSET_DEFAULT_SIZES);
	return assembly;
}

Assembly *
assembly_begin_build(Relation index, size_t memory)
{
	Assembly *assembly = assembly_begin(index, NIL);

	assembly->memory = memory;
	return assembly;
}

Assembly *
assembly_begin_in_memory(Relation index)
{
	Assembly *assembly = assembly_begin(index, NIL);

	assembly->in_memory = true;
	return assembly;
}

/* A build replaces nothing, so it need not hold on to a claim for each of its segments. */
static bool
publishes_each_segment(const Assembly *assembly)
{
	return assembly->replaced == NIL && !assembly->in_memory;
}

static void
report_phase(const Assembly *assembly, BuildPhase phase)
{
	if (publishes_each_segment(assembly))
		pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, phase);
}

static void
begin_segment(Assembly *assembly)
{
	size_t for_tids = assembly->memory / TID_SHARE;
	MemoryContext caller = MemoryContextSwitchTo(
		publishes_each_segment(assembly) ? assembly->segment_memory : assembly->own_memory);

	assembly->writer = assembly->in_memory ? writer_create_in_memory(assembly->index)
	                                       : writer_create(assembly->index);
	MemoryContextSwitchTo(assembly->segment_memory);
	report_phase(assembly, BUILD_SCANNING);
	assembly->tids = spool_create(1, for_tids);
	vector_init(&assembly->zones);
	assembly->builder = assembly->format->build->begin(assembly->index, assembly->writer,
	                                                   assembly->memory - for_tids);
	MemoryContextSwitchTo(caller);
}

static void
add_tid(Assembly *assembly, ItemPointerData tid)
{
	BlockNumber block = ItemPointerGetBlockNumberNoCheck(&tid);
	Zone *zone;

	if (assembly->builder == NULL)
		begin_segment(assembly);
	if (assembly->rows++ % ZONE_ROWS == 0)
		*vector_add(&assembly->zones) = (Zone){block, block};
	zone = vector_last(&assembly->zones);
	*zone = (Zone){Min(zone->first_block, block), Max(zone->last_block, block)};
	spool_append(assembly->tids, 0, &tid, sizeof(tid));
}

static void
finish_segment(Assembly *assembly)
{
	MemoryContext caller;
	uint64 weight;

	if (assembly->builder == NULL)
		return;
	caller = MemoryContextSwitchTo(assembly->segment_memory);
	report_phase(assembly, BUILD_WRITING);
	weight = assembly->format->build->weight(assembly->builder);
	assembly->format->build->finish(assembly->builder);
	spool_write_stream(assembly->tids, 0, assembly->writer, STREAM_TIDS);
	spool_free(assembly->tids);
	writer_start_stream(assembly->writer, STREAM_ZONES);
	writer_append(assembly->writer, assembly->zones.items, assembly->zones.count * sizeof(Zone));
	writer_finish(assembly->writer, assembly->rows, weight);

	if (publishes_each_segment(assembly))
		writers_publish(assembly->index, list_make1(assembly->writer), NIL);
	else
	{
		MemoryContextSwitchTo(assembly->own_memory);
		assembly->finished = lappend(assembly->finished, assembly->writer);
	}
	assembly->finished_rows += assembly->rows;
	assembly->builder = NULL;
	assembly->rows = 0;
	MemoryContextSwitchTo(caller);
	MemoryContextReset(assembly->segment_memory);
}

void
assembly_add(Assembly *assembly, ItemPointer tid, const struct varlena *value)
{
	const BuildMethods *build = assembly->format->build;
	ItemPointerData stored = *tid;
	MemoryContext caller;

	if (value == NULL && assembly->format->order == NULL)
		return;
	caller = MemoryContextSwitchTo(assembly->row_memory);
	if (value != NULL)
		value = pg_detoast_datum_packed(unconstify(struct varlena *, value));
	else
		stored.ip_posid |= TID_IS_NULL;
	if (assembly->builder != NULL &&
	    build->weight(assembly->builder) + (value != NULL ? VARSIZE_ANY(value) : 0) >
	        build->capacity(assembly->memory))
		finish_segment(assembly);
	add_tid(assembly, stored);
	build->add(assembly->builder, value);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(assembly->row_memory);
}

/* This way a segment that was built with more memory than there is now gets split. */
static void
absorb_texts(Assembly *assembly, Segment *segment)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve text", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	for (uint32 row = 0; row < segment->rows; row++)
		if (!segment_row_is_dead(segment, row))
		{
			ItemPointerData tid = segment_tid(segment, row);

			assembly_add(assembly, &tid, text_from_utf8(texts_row(segment, row)));
			MemoryContextReset(memory);
		}
	MemoryContextSwitchTo(caller);
}

void
assembly_absorb(Assembly *assembly, Segment *segment)
{
	uint32 rows_before = assembly->rows;

	if (assembly->format->holds_texts)
	{
		absorb_texts(assembly, segment);
		return;
	}
	for (uint32 row = 0; row < segment->rows; row++)
		if (!segment_row_is_dead(segment, row))
			add_tid(assembly, segment_stored_tid(segment, row));
	if (assembly->rows > rows_before)
		assembly->format->build->absorb(assembly->builder, segment);
}

uint64
assembly_finish(Assembly *assembly)
{
	uint64 rows;

	finish_segment(assembly);
	if (assembly->replaced != NIL)
		writers_publish(assembly->index, assembly->finished, assembly->replaced);
	rows = assembly->finished_rows;
	MemoryContextDelete(assembly->own_memory);
	return rows;
}

List *
assembly_finish_in_memory(Assembly *assembly)
{
	List *segments = NIL;
	ListCell *cell;

	finish_segment(assembly);
	foreach (cell, assembly->finished)
		segments = lappend(segments, writer_read_back(lfirst(cell)));
	return segments;
}
