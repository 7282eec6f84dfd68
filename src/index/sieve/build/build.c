/*
 * build.c
 *	  Makes postings of rows and of other segments, and writes them with their vocabulary.
 */
#include "postgres.h"

#include "compat.h"
#include "index/sieve/build/inverter.h"
#include "index/sieve/build/segment_merge.h"
#include "index/sieve/sieve.h"
#include "text/tokenizer.h"

#define MAX_WEIGHT (UINT64CONST(512) << 20)

/* Each spilled run needs a buffer in the final merge. */
#define WEIGHT_PER_MEMORY 8

/* So that even empty rows fill a segment in the end. */
#define ROW_WEIGHT 8

/* It is given either values or segments. */
typedef struct Builder
{
	Relation index;
	Writer *writer;
	size_t memory;
	MemoryContext own_memory;
	Inverter *inverter;
	List *sources;
	PartsWriter *stored_parts;
	RowSizes sizes;
	uint64 weight;

	/* For the row in hand. */
	WordReader reader;
	RowParts row_parts;
	ByteVector names;
} Builder;

static uint64
capacity(size_t memory)
{
	return Min((uint64) memory * WEIGHT_PER_MEMORY, MAX_WEIGHT);
}

static void
admit(Relation index, const struct varlena *value)
{
	Document document = indexed_document(index, value);

	/* In another encoding, the largest values can be too large as UTF-8. */
	for (uint32 i = 0; i < document_part_count(document); i++)
		charset_to_utf8(document_part(document, i).text);
}

static void *
begin(Relation index, Writer *writer, size_t memory)
{
	Builder *builder = palloc0(sizeof(Builder));

	builder->index = index;
	builder->writer = writer;
	builder->memory = memory;
	builder->own_memory = CurrentMemoryContext;
	builder->inverter = inverter_create(memory);
	builder->stored_parts = stored_parts_begin(memory / 16);
	row_sizes_init(&builder->sizes);
	word_reader_init(&builder->reader, false);
	vector_init(&builder->row_parts.parts);
	vector_init(&builder->names);
	return builder;
}

static void
read_part(Builder *builder, DocumentPart part)
{
	uint32 start = row_parts_length(&builder->row_parts);
	Occurrence occurrence = {builder->sizes.rows, start, part.field};

	word_reader_start(&builder->reader, charset_to_utf8(part.text));
	for (; word_reader_next(&builder->reader); occurrence.position++)
		inverter_add(builder->inverter, &builder->reader, occurrence);
	row_parts_add(&builder->row_parts, part.field, occurrence.position - start);
	if (part.name.length > 0)
		vector_last(&builder->row_parts.parts)->path = charset_to_utf8(part.name);
}

static void
end_row(Builder *builder)
{
	stored_parts_write(builder->stored_parts, &builder->row_parts);
	row_sizes_add(&builder->sizes, builder->row_parts.field_lengths);
}

static void
add(void *state, const struct varlena *value)
{
	Builder *builder = state;
	Document document =
		value != NULL ? indexed_document(builder->index, value) : (Document){.plain = {"", 0}};

	row_parts_reset(&builder->row_parts);
	for (uint32 i = 0; i < document_part_count(document); i++)
		read_part(builder, document_part(document, i));
	end_row(builder);
	builder->weight += ROW_WEIGHT + (value != NULL ? VARSIZE_ANY_EXHDR(value) : 0);
	inverter_make_room(builder->inverter);
}

/* Its postings are read at the end. */
static void
absorb(void *state, Segment *segment)
{
	Builder *builder = state;
	MemoryContext caller = MemoryContextSwitchTo(builder->own_memory);
	MergeSource *source = palloc(sizeof(MergeSource));

	*source = (MergeSource){vocabulary_open(segment_open(segment->view, segment->run)),
	                        builder->sizes.rows, renumbering_create(segment, builder->sizes.rows)};
	segment_release(source->vocabulary->segment);
	builder->sources = lappend(builder->sources, source);
	MemoryContextSwitchTo(caller);
	for (uint32 row = 0; row < segment->rows; row++)
		if (bitmap_has(source->renumbering.live, row))
		{
			stored_parts_read(segment, row, &builder->row_parts, &builder->names);
			end_row(builder);
		}
	builder->weight += renumbering_weight(&source->renumbering, segment);
}

static uint64
weight(void *builder)
{
	return ((Builder *) builder)->weight;
}

/* What every search reads comes last, near the footer. */
static void
finish(void *state)
{
	Builder *builder = state;
	Writer *writer = builder->writer;
	KeyWriter keys;

	row_sizes_finish(&builder->sizes);
	key_writer_init(&keys, writer, &builder->sizes, builder->memory / 8);
	if (builder->sources != NIL)
		segments_merge(builder->sources, &keys);
	else
		inverter_drain(builder->inverter, &keys);
	key_writer_end_postings(&keys);
	stored_parts_finish(builder->stored_parts, writer);
	row_sizes_write(&builder->sizes, writer);
	key_writer_finish(&keys);
}

const BuildMethods sieve_build_methods = {
	.capacity = capacity,
	.insert_capacity = 16 << 20,
	.merges_eagerly = true,
	.admit = admit,
	.begin = begin,
	.add = add,
	.absorb = absorb,
	.weight = weight,
	.finish = finish,
};
