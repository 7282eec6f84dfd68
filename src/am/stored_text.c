/*
 * stored_text.c
 *	  Writes rows' text with its tables of rows and chunks, and finds places in it.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "am/stored_text.h"
#include "compat.h"
#include "kernel/hash.h"
#include "text/charset.h"

void
texts_begin(TextsWriter *texts, Writer *writer, size_t memory)
{
	*texts = (TextsWriter){.writer = writer, .lists = spool_create(TEXTS_END, memory)};
	writer_start_stream(writer, TEXTS_BYTES);
}

static void
append(TextsWriter *texts, Slice text)
{
	uint32 row = texts->rows - 1;

	writer_append(texts->writer, text.bytes, text.length);
	for (size_t done = 0, part; done < text.length; done += part)
	{
		part = Min(text.length - done, CHUNK_BYTES - texts->bytes % CHUNK_BYTES);
		if (texts->bytes % CHUNK_BYTES == 0)
		{
			spool_append(texts->lists, TEXTS_CHUNK_ROWS, &row, sizeof(row));
			spool_append(texts->lists, TEXTS_CHUNK_CHARACTERS, &texts->characters, sizeof(uint32));
		}
		texts->characters += charset_count((Slice){text.bytes + done, part});
		texts->bytes += part;
	}
}

void
texts_add(TextsWriter *texts, Slice text)
{
	texts->rows++;
	spool_append(texts->lists, TEXTS_ROW_STARTS, &texts->bytes, sizeof(uint32));
	append(texts, (Slice){"", 1});
	append(texts, text);
}

Segment *
texts_finish(TextsWriter *texts)
{
	/* The closing zero byte is where a row after the last would start. */
	texts_add(texts, (Slice){"", 0});
	spool_append(texts->lists, TEXTS_CHUNK_CHARACTERS, &texts->characters, sizeof(uint32));
	for (int stream = TEXTS_ROW_STARTS; stream < TEXTS_END; stream++)
		spool_write_stream(texts->lists, stream, texts->writer, stream);
	spool_free(texts->lists);
	return writer_read_back(texts->writer);
}

uint32
texts_locate(Segment *segment, uint32 offset, uint32 near, Span *span)
{
	uint32 row = near;

	if (offset - texts_row_start(segment, row) > CHUNK_BYTES)
		row = stream_uint32(&segment->streams[TEXTS_CHUNK_ROWS], offset / CHUNK_BYTES);
	while (texts_row_start(segment, row + 1) <= offset)
		row++;
	*span = texts_row_span(segment, row);
	segment_require(segment, span->start <= offset && row < segment->rows,
	                "a chunk's first row is wrong");
	return row;
}

/* The byte after the range is read too, since it can tell whether a character starts in it. */
static uint32
count_directly(Segment *segment, uint32 start, uint32 end)
{
	Stream *text = &segment->streams[TEXTS_BYTES];
	Slice slice = stream_slice(text, start, end - start + (end < text->length));

	return (uint32) charset_count((Slice){slice.bytes, end - start});
}

static uint32
characters_before(Segment *segment, uint32 offset)
{
	Stream *counts = &segment->streams[TEXTS_CHUNK_CHARACTERS];
	uint32 chunk = offset / CHUNK_BYTES;
	uint32 before = stream_uint32(counts, chunk);

	if (stream_uint32(counts, chunk + 1) - before == CHUNK_BYTES)
		return before + offset % CHUNK_BYTES;
	return before + count_directly(segment, chunk * CHUNK_BYTES, offset);
}

uint32
texts_count_characters(Segment *segment, uint32 start, uint32 end)
{
	if (end - start <= CHUNK_BYTES)
		return count_directly(segment, start, end);
	return characters_before(segment, end) - characters_before(segment, start);
}

static void
check_characters(Segment *segment)
{
	uint32 length = (uint32) segment->streams[TEXTS_BYTES].length;
	uint32 characters = 0;

	for (uint32 chunk = 0; chunk <= chunks_for(length); chunk++)
	{
		segment_require(
			segment, stream_uint32(&segment->streams[TEXTS_CHUNK_CHARACTERS], chunk) == characters,
			"a chunk's count of characters is wrong");
		if (chunk < chunks_for(length))
			characters += count_directly(segment, chunk * CHUNK_BYTES,
			                             Min((chunk + 1) * CHUNK_BYTES, length));
	}
}

void
texts_check(Segment *segment, void (*sink)(void *state, uint32 row, uint64 digest), void *state)
{
	Stream *bytes = &segment->streams[TEXTS_BYTES];
	uint32 chunk = 0;

	segment_require(segment,
	                texts_row_start(segment, 0) == 0 &&
	                    texts_row_start(segment, segment->rows) == bytes->length - 1 &&
	                    *stream_window(bytes, bytes->length - 1).bytes == '\0',
	                "the rows do not cover the text");
	for (uint32 row = 0; row < segment->rows; row++)
	{
		Span span = texts_row_span(segment, row);
		Slice text;

		segment_require(segment, *stream_window(bytes, span.start).bytes == '\0',
		                "a row does not start after a zero byte");
		text = texts_span(segment, span);
		segment_require(segment,
		                (size_t) pg_encoding_verifymbstr(PG_UTF8, text.bytes, (int) text.length) ==
		                    text.length,
		                "a row is not valid UTF-8");
		sink(state, row, XXH3_64bits(text.bytes, text.length));
		for (; chunk < chunks_for(span.end); chunk++)
			segment_require(segment,
			                stream_uint32(&segment->streams[TEXTS_CHUNK_ROWS], chunk) == row,
			                "a chunk's first row is wrong");
	}
	check_characters(segment);
}

uint64
texts_digest(Relation index UNUSED, const struct varlena *value)
{
	Slice text = text_to_utf8(value);

	return XXH3_64bits(text.bytes, text.length);
}
