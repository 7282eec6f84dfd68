/*
 * build.c
 *	  Sorts the trigrams of rows into postings, or merges the postings of segments.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "compat.h"
#include "index/trigram/trigram.h"
#include "kernel/intset.h"
#include "store/renumber.h"

#define MAX_WEIGHT (UINT64CONST(256) << 20)

/* A value has at most one trigram more than it has bytes. */
#define ROW_WEIGHT 2

/* pg_trgm refuses only values far longer than this. */
#define SAFE_VALUE_BYTES (1 << 20)

#define RADIX_BITS (TRIGRAM_BITS / 2)

typedef struct Posting
{
	uint32 trigram;
	uint32 row;
} Posting;

typedef struct Source
{
	Segment *segment;
	Renumbering renumbering;
	uint32 entry;   /* the next to be merged */
	uint32 trigram; /* of that, or PG_UINT32_MAX */
} Source;

/* It is given either values or segments. */
typedef struct Builder
{
	Relation index;
	Writer *writer;
	MemoryContext memory;
	VECTOR(Posting) postings;
	VECTOR(Source) sources;
	Uint32Vector sizes;
	uint64 weight;

	/* For finish(). */
	VECTOR(TrigramEntry) dictionary;
	Uint32Vector rows; /* of the trigram in hand */
	uint8 *encoded;
} Builder;

/* The sort needs room for the postings twice. */
static uint64
capacity(size_t memory)
{
	return Min(memory / (2 * sizeof(Posting)), MAX_WEIGHT);
}

static void
admit(Relation index, const struct varlena *value)
{
	if (VARSIZE_ANY(value) > SAFE_VALUE_BYTES)
		trigrams_of(index, value);
}

static void *
begin(Relation index, Writer *writer, size_t memory UNUSED)
{
	Builder *builder = palloc(sizeof(Builder));

	*builder = (Builder){index, writer, .memory = CurrentMemoryContext};
	vector_init(&builder->postings);
	vector_init(&builder->sources);
	vector_init(&builder->sizes);
	vector_init(&builder->dictionary);
	vector_init(&builder->rows);
	return builder;
}

static void
add(void *state, const struct varlena *value)
{
	Builder *builder = state;
	Uint32Vector trigrams = value != NULL ? trigrams_of(builder->index, value) : (Uint32Vector){0};

	for (size_t i = 0; i < trigrams.count; i++)
		*vector_add(&builder->postings) =
			(Posting){trigrams.items[i], (uint32) builder->sizes.count};
	*vector_add(&builder->sizes) = (uint32) trigrams.count;
	builder->weight += ROW_WEIGHT + (value != NULL ? VARSIZE_ANY_EXHDR(value) : 0);
}

/* There can be more sources than buffers to pin. */
static void
move_to_entry(Source *source, uint32 entry)
{
	uint32 before = source->trigram;

	source->entry = entry;
	source->trigram = entry < trigram_entry_count(source->segment)
	                      ? trigram_of_entry(source->segment, entry)
	                      : PG_UINT32_MAX;
	segment_require(source->segment, entry == 0 || before < source->trigram,
	                "the trigrams are out of order");
	segment_release(source->segment);
}

/* Its postings are read at the end. */
static void
absorb(void *state, Segment *segment)
{
	Builder *builder = state;
	MemoryContext caller = MemoryContextSwitchTo(builder->memory);
	Source *source = vector_add(&builder->sources);

	*source = (Source){segment_open(segment->view, segment->run),
	                   .renumbering = renumbering_create(segment, (uint32) builder->sizes.count)};
	MemoryContextSwitchTo(caller);
	move_to_entry(source, 0);
	for (uint32 row = 0; row < segment->rows; row++)
		if (bitmap_has(source->renumbering.live, row))
			*vector_add(&builder->sizes) = trigram_row_size(segment, row);
	builder->weight += renumbering_weight(&source->renumbering, segment);
}

static uint64
weight(void *builder)
{
	return ((Builder *) builder)->weight;
}

static void
write_rows(Builder *builder, uint32 trigram)
{
	CHECK_FOR_INTERRUPTS();
	if (builder->rows.count == 0)
		return;
	writer_append(builder->writer, builder->encoded,
	              intset_encode(builder->rows.items, (uint32) builder->rows.count,
	                            (uint32) builder->sizes.count, builder->encoded));
	*vector_add(&builder->dictionary) =
		(TrigramEntry){trigram, (uint32) writer_stream_length(builder->writer)};
	builder->rows.count = 0;
}

/* One stable pass of a radix sort. */
static void
distribute(const Posting *from, Posting *to, size_t count, int shift)
{
	uint32 *places = palloc0(((1 << RADIX_BITS) + 1) * sizeof(uint32));

	CHECK_FOR_INTERRUPTS();
	for (size_t i = 0; i < count; i++)
		places[(from[i].trigram >> shift) % (1 << RADIX_BITS) + 1]++;
	for (int digit = 1; digit < 1 << RADIX_BITS; digit++)
		places[digit] += places[digit - 1];
	for (size_t i = 0; i < count; i++)
		to[places[(from[i].trigram >> shift) % (1 << RADIX_BITS)]++] = from[i];
}

static void
write_postings(Builder *builder)
{
	size_t count = builder->postings.count;
	Posting *postings = builder->postings.items;
	Posting *halfway = palloc_extended(count * sizeof(Posting), MCXT_ALLOC_HUGE);

	distribute(postings, halfway, count, 0);
	distribute(halfway, postings, count, RADIX_BITS);
	pfree(halfway);
	for (size_t i = 0; i < count; i++)
	{
		*vector_add(&builder->rows) = postings[i].row;
		if (i + 1 == count || postings[i + 1].trigram != postings[i].trigram)
			write_rows(builder, postings[i].trigram);
	}
	pfree(postings);
}

static void
take_rows(Builder *builder, Source *source)
{
	Uint32Vector *rows = &builder->rows;
	uint32 *listed = vector_reserve(rows, rows->count + source->segment->rows) + rows->count;
	uint32 count = trigram_list_rows(source->segment, source->entry, listed);

	for (uint32 i = 0; i < count; i++)
		if (renumber(&source->renumbering, &listed[i]))
			rows->items[rows->count++] = listed[i];
	move_to_entry(source, source->entry + 1);
}

static void
merge_postings(Builder *builder)
{
	for (uint32 trigram = 0, next; trigram != PG_UINT32_MAX; trigram = next)
	{
		next = PG_UINT32_MAX;
		for (size_t i = 0; i < builder->sources.count; i++)
		{
			Source *source = &builder->sources.items[i];

			if (source->trigram == trigram)
				take_rows(builder, source);
			next = Min(next, source->trigram);
		}
		write_rows(builder, trigram);
	}
}

static void
write_sizes(Writer *writer, Uint32Vector sizes)
{
	uint8 *narrow = palloc(sizes.count);
	bool all_fit = true;

	for (size_t row = 0; row < sizes.count; row++)
	{
		narrow[row] = (uint8) sizes.items[row];
		all_fit &= sizes.items[row] <= PG_UINT8_MAX;
	}
	writer_start_stream(writer, TRIGRAM_SIZES);
	if (all_fit)
		writer_append(writer, narrow, sizes.count);
	else
		writer_append(writer, sizes.items, sizes.count * sizeof(uint32));
}

static void
finish(void *state)
{
	Builder *builder = state;

	builder->encoded = palloc0(intset_max_bytes((uint32) builder->sizes.count));
	writer_start_stream(builder->writer, TRIGRAM_POSTINGS);
	if (builder->sources.count > 0)
		merge_postings(builder);
	else
		write_postings(builder);
	writer_start_stream(builder->writer, TRIGRAM_DICTIONARY);
	writer_append(builder->writer, builder->dictionary.items,
	              builder->dictionary.count * sizeof(TrigramEntry));
	write_sizes(builder->writer, builder->sizes);
}

const BuildMethods trigram_build_methods = {
	.capacity = capacity,
	.insert_capacity = 8 << 20,
	.merges_eagerly = true,
	.admit = admit,
	.begin = begin,
	.add = add,
	.absorb = absorb,
	.weight = weight,
	.finish = finish,
};
