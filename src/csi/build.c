/*
 * build.c
 *	  Writes a csi segment: first the text, and then, having measured it, the postings.
 */
#include "postgres.h"

#include "compat.h"
#include "csi/csi.h"
#include "csi/reader.h"
#include "store/spool.h"

/* With one more value of the largest size, offsets still fit in 32 bits. */
#define MAX_TEXT_BYTES (UINT64CONST(512) << 20)

/* The postings spill to a file, but each partition of them has to fit in memory. */
#define TEXT_PER_MEMORY 8

/* Counting every byte would tell no more. An odd step does not keep time with the text. */
#define SAMPLE_STEP 7

enum
{
	LIST_ROW_STARTS,
	LIST_CHUNK_ROWS,
	LIST_BUCKETS,
	LIST_COUNT
};

typedef struct Builder
{
	Relation index;
	Writer *writer;
	size_t memory;
	Spool *lists;
	uint32 rows;
	uint32 chunks;
	uint32 text_bytes;
	uint32 byte_counts[256];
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
	builder->writer = writer;
	builder->memory = memory;
	builder->lists = spool_create(LIST_COUNT, memory / 16);
	writer_start_stream(writer, CSI_TEXT);
	return builder;
}

static void
append_text(Builder *builder, Slice text)
{
	for (size_t i = builder->text_bytes % SAMPLE_STEP; i < text.length; i += SAMPLE_STEP)
		builder->byte_counts[(uint8) text.bytes[i]]++;
	writer_append(builder->writer, text.bytes, text.length);
	builder->text_bytes += text.length;
	for (uint32 row = builder->rows - 1; builder->chunks < chunks_for(builder->text_bytes);
	     builder->chunks++)
		spool_append(builder->lists, LIST_CHUNK_ROWS, &row, sizeof(row));
}

static void
start_row(Builder *builder)
{
	builder->rows++;
	spool_append(builder->lists, LIST_ROW_STARTS, &builder->text_bytes, sizeof(uint32));
	append_text(builder, (Slice){"", 1});
}

static void
add(void *builder, const struct varlena *value)
{
	start_row(builder);
	append_text(builder, text_to_utf8(value));
}

static void
absorb(void *builder, Segment *segment)
{
	Reader *reader = reader_open(segment);

	for (uint32 row = 0; row < segment->rows; row++)
	{
		Span span;

		if (segment_row_is_dead(segment, row))
			continue;
		start_row(builder);
		for (span = reader_row_span(reader, row), span.start++; span.start < span.end;)
		{
			Slice window = stream_window(reader->text, span.start);

			window.length = Min(window.length, span.end - span.start);
			append_text(builder, window);
			span.start += window.length;
		}
	}
}

static uint64
weight(void *builder)
{
	return ((Builder *) builder)->text_bytes;
}

static void
note_set_start(Builder *builder)
{
	uint64 length = writer_stream_length(builder->writer);
	uint32 start = (uint32) length;

	if (length > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many keys for index \"%s\"",
		               RelationGetRelationName(builder->index)),
		        errhint("Use fewer gaps."));
	spool_append(builder->lists, LIST_BUCKETS, &start, sizeof(start));
}

static void
write_set(void *builder, Slice set)
{
	note_set_start(builder);
	writer_append(((Builder *) builder)->writer, set.bytes, set.length);
}

static void
finish(void *state)
{
	Builder *builder = state;
	Writer *writer = builder->writer;
	Segment *written;
	CsiHeader header;

	/* The closing zero byte is where a row after the last would start. */
	start_row(builder);
	csi_choose_header(builder->index, builder->byte_counts, builder->text_bytes, &header);

	written = writer_read_back(writer);
	writer_start_stream(writer, CSI_POSTINGS);
	csi_invert(&written->streams[CSI_TEXT], &header, builder->memory, write_set, builder);
	note_set_start(builder);
	segment_release(written);

	spool_write_stream(builder->lists, LIST_BUCKETS, writer, CSI_BUCKETS);
	spool_write_stream(builder->lists, LIST_ROW_STARTS, writer, CSI_ROW_STARTS);
	spool_write_stream(builder->lists, LIST_CHUNK_ROWS, writer, CSI_CHUNK_ROWS);
	spool_free(builder->lists);
	writer_start_stream(writer, CSI_HEADER);
	writer_append(writer, &header, sizeof(header));
}

const BuildMethods csi_build_methods = {
	.capacity = capacity,
	.insert_capacity = 12 << 20,
	.admit = admit,
	.begin = begin,
	.add = add,
	.absorb = absorb,
	.weight = weight,
	.finish = finish,
};
