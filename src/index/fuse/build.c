/*
 * build.c
 *	  Gathers filters by their parameters, and writes each group sliced.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "index/fuse/fuse.h"
#include "index/fuse/row_filter.h"
#include "store/renumber.h"

#define MAX_WEIGHT (UINT64CONST(1) << 30)
#define ROW_WEIGHT 8

/* A merge or a check holds a whole group in memory. */
#define MAX_GROUP_BYTES (4 << 20)

/* Slicing this many slots at once uses each cache line of a filter fully. */
#define SLOTS_AT_ONCE 64

typedef struct OpenGroup
{
	FuseParameters parameters;
	ByteVector filters;
	Uint32Vector rows;
} OpenGroup;

typedef struct Builder
{
	Writer *writer;
	size_t budget;
	FilterMaker *maker;
	bool lists_scopes;
	uint32 rows;
	uint64 weight;
	MemoryContext group_memory;
	VECTOR(OpenGroup) open;
	VECTOR(FuseGroup) written;
	ByteVector slices;
	Renumbering renumbering; /* during a merge */
} Builder;

static uint64
capacity(size_t memory UNUSED)
{
	return MAX_WEIGHT;
}

static void
admit(Relation index, const struct varlena *value)
{
	/* In another encoding, the largest values can be too large as UTF-8. A jsonb string cannot. */
	if (!fuse_is_on_json(index))
		text_to_utf8(value);
}

static void *
begin(Relation index, Writer *writer, size_t memory)
{
	Builder *builder = palloc0(sizeof(Builder));

	builder->writer = writer;
	builder->budget = memory / 2;
	builder->maker = filter_maker_create(index);
	builder->lists_scopes = true;
	builder->group_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve groups", ALLOCSET_DEFAULT_SIZES);
	vector_init(&builder->open);
	vector_init(&builder->written);
	vector_init(&builder->slices);
	writer_start_stream(writer, FUSE_FILTERS);
	return builder;
}

static void
write_group(Builder *builder, OpenGroup *group)
{
	size_t slots = fuse_slots(group->parameters);
	size_t rows = group->rows.count;
	uint8 *slices = vector_reserve(&builder->slices, SLOTS_AT_ONCE * rows);

	if (rows == 0)
		return;
	*vector_add(&builder->written) =
		(FuseGroup){writer_stream_length(builder->writer), group->parameters, (uint32) rows, 0};
	for (size_t first = 0; first < slots; first += SLOTS_AT_ONCE)
	{
		size_t count = Min(SLOTS_AT_ONCE, slots - first);

		for (size_t row = 0; row < rows; row++)
		{
			const uint8 *filter = group->filters.items + row * slots + first;

			for (size_t slot = 0; slot < count; slot++)
				slices[slot * rows + row] = filter[slot];
		}
		writer_append(builder->writer, slices, count * rows);
	}
	writer_append(builder->writer, group->rows.items, rows * sizeof(uint32));
	group->filters.count = group->rows.count = 0;
}

static void
write_all_groups(Builder *builder)
{
	for (size_t i = 0; i < builder->open.count; i++)
		write_group(builder, &builder->open.items[i]);
	builder->open.count = 0;
	MemoryContextReset(builder->group_memory);
}

static OpenGroup *
group_for(Builder *builder, FuseParameters parameters)
{
	MemoryContext caller;
	OpenGroup *group;

	for (size_t i = 0; i < builder->open.count; i++)
		if (memcmp(&builder->open.items[i].parameters, &parameters, sizeof(parameters)) == 0)
			return &builder->open.items[i];
	caller = MemoryContextSwitchTo(builder->group_memory);
	group = vector_add(&builder->open);
	group->parameters = parameters;
	vector_init(&group->filters);
	vector_init(&group->rows);
	MemoryContextSwitchTo(caller);
	return group;
}

static void
add_filter(Builder *builder, uint32 row, FuseParameters parameters, const uint8 *slots)
{
	OpenGroup *group = group_for(builder, parameters);

	bytes_append(&group->filters, slots, fuse_slots(parameters));
	*vector_add(&group->rows) = row;
	if (group->rows.count == MAX_GROUP_ROWS ||
	    group->filters.count + fuse_slots(parameters) > MAX_GROUP_BYTES)
		write_group(builder, group);
	if (MemoryContextMemAllocated(builder->group_memory, false) > builder->budget)
		write_all_groups(builder);
}

static void
settle_scopes(Builder *builder)
{
	Uint32Vector *scopes = &builder->maker->scopes;

	uint32s_sort_unique(scopes);
	builder->lists_scopes &= scopes->count <= MAX_SCOPES;
	if (!builder->lists_scopes)
		scopes->count = 0;
}

static void
add(void *state, const struct varlena *value)
{
	Builder *builder = state;

	filter_make(builder->maker, value);
	add_filter(builder, builder->rows++, builder->maker->parameters, builder->maker->slots.items);
	builder->weight += ROW_WEIGHT + VARSIZE_ANY_EXHDR(value);
	if (builder->maker->scopes.count > 2 * MAX_SCOPES)
		settle_scopes(builder);
}

static void
absorb_filter(void *state, uint32 row, FuseParameters parameters, const uint8 *slots)
{
	Builder *builder = state;

	if (renumber(&builder->renumbering, &row))
		add_filter(builder, row, parameters, slots);
}

static void
absorb(void *state, Segment *segment)
{
	Builder *builder = state;
	FuseHeader header = fuse_read_header(segment);
	Stream *scopes = &segment->streams[FUSE_SCOPES];

	builder->renumbering = renumbering_create(segment, builder->rows);
	fuse_visit_filters(segment, absorb_filter, builder);
	builder->rows += builder->renumbering.live_rows;
	builder->weight += renumbering_weight(&builder->renumbering, segment);

	for (size_t i = 0; i < lengthof(header.lanes.words); i++)
		builder->maker->lanes.words[i] |= header.lanes.words[i];
	for (uint64 i = 0; i < scopes->length / sizeof(uint32); i++)
		*vector_add(&builder->maker->scopes) = stream_uint32(scopes, i);
	builder->lists_scopes &= header.lists_scopes != 0;
	settle_scopes(builder);
}

static uint64
weight(void *builder)
{
	return ((Builder *) builder)->weight;
}

static void
finish(void *state)
{
	Builder *builder = state;
	FuseHeader header;

	write_all_groups(builder);
	settle_scopes(builder);
	header = (FuseHeader){.lanes = builder->maker->lanes, .lists_scopes = builder->lists_scopes};
	writer_start_stream(builder->writer, FUSE_GROUPS);
	writer_append(builder->writer, builder->written.items,
	              builder->written.count * sizeof(FuseGroup));
	writer_start_stream(builder->writer, FUSE_SCOPES);
	writer_append(builder->writer, builder->maker->scopes.items,
	              builder->maker->scopes.count * sizeof(uint32));
	writer_start_stream(builder->writer, FUSE_HEADER);
	writer_append(builder->writer, &header, sizeof(header));
}

const BuildMethods fuse_build_methods = {
	.capacity = capacity,
	.insert_capacity = 24 << 20,
	.admit = admit,
	.begin = begin,
	.add = add,
	.absorb = absorb,
	.weight = weight,
	.finish = finish,
};
