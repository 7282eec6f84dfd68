/*
 * build.c
 *	  Writes a csi segment: first the text, and then, having measured it, the postings.
 */
#include "postgres.h"

#include "am/stored_text.h"
#include "compat.h"
#include "index/csi/csi.h"

/* With one more value of the largest size, offsets still fit in 32 bits. */
#define MAX_TEXT_BYTES (UINT64CONST(512) << 20)

/* The postings spill to a file, but each partition of them has to fit in memory. */
#define TEXT_PER_MEMORY 8

/* Counting every byte would tell no more. An odd step does not keep time with the text. */
#define SAMPLE_STEP 7

typedef struct Builder
{
	Relation index;
	size_t memory;
	TextsWriter texts;
	uint32 byte_counts[256];
	Spool *set_starts;
} Builder;

static uint64
capacity(size_t memory)
{
	return Min((uint64) memory * TEXT_PER_MEMORY, MAX_TEXT_BYTES);
}

static void
admit(Relation index UNUSED, const struct varlena *value)
{
	/* In another encoding, the largest values can be too large as UTF-8. */
	text_to_utf8(value);
}

static void *
begin(Relation index, Writer *writer, size_t memory)
{
	Builder *builder = palloc0(sizeof(Builder));

	builder->index = index;
	builder->memory = memory;
	texts_begin(&builder->texts, writer, memory / 16);
	return builder;
}

static void
add(void *state, const struct varlena *value)
{
	Builder *builder = state;
	Slice text = text_to_utf8(value);

	for (size_t i = builder->texts.bytes % SAMPLE_STEP; i < text.length; i += SAMPLE_STEP)
		builder->byte_counts[(uint8) text.bytes[i]]++;
	texts_add(&builder->texts, text);
}

static uint64
weight(void *builder)
{
	return ((Builder *) builder)->texts.bytes;
}

static void
note_set_start(Builder *builder)
{
	uint64 length = writer_stream_length(builder->texts.writer);
	uint32 start = (uint32) length;

	if (length > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many keys for index \"%s\"",
		               RelationGetRelationName(builder->index)),
		        errhint("Use fewer gaps."));
	spool_append(builder->set_starts, 0, &start, sizeof(start));
}

static void
write_set(void *builder, Slice set)
{
	note_set_start(builder);
	writer_append(((Builder *) builder)->texts.writer, set.bytes, set.length);
}

static void
finish(void *state)
{
	Builder *builder = state;
	Writer *writer = builder->texts.writer;
	Segment *written = texts_finish(&builder->texts);
	CsiHeader header;

	csi_choose_header(builder->index, builder->byte_counts, builder->texts.bytes, &header);
	builder->set_starts = spool_create(1, builder->memory / 16);
	writer_start_stream(writer, CSI_POSTINGS);
	csi_invert(&written->streams[TEXTS_BYTES], &header, builder->memory, write_set, builder);
	note_set_start(builder);
	segment_release(written);

	spool_write_stream(builder->set_starts, 0, writer, CSI_BUCKETS);
	spool_free(builder->set_starts);
	writer_start_stream(writer, CSI_HEADER);
	writer_append(writer, &header, sizeof(header));
}

const BuildMethods csi_build_methods = {
	.capacity = capacity,
	.insert_capacity = 12 << 20,
	.admit = admit,
	.begin = begin,
	.add = add,
	.weight = weight,
	.finish = finish,
};
