/*
 * segment.c
 *	  Maps a stream's offsets to pages.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "store/recent_buffers.h"
#include "store/segment.h"

#define MAX_KEPT_PAGES 128

static void
stream_release(Stream *stream)
{
	if (BufferIsValid(stream->buffer))
		ReleaseBuffer(stream->buffer);
	if (stream->kept != NULL)
		stream->kept->streams--;
	stream->buffer = InvalidBuffer;
	stream->kept = NULL;
	stream->window_length = 0;
}

static void
find_tid_width(Segment *segment)
{
	uint64 length = segment->streams[STREAM_TIDS].length;
	uint64 groups = ((uint64) segment->rows + TID_GROUP_ROWS - 1) / TID_GROUP_ROWS;
	uint64 width;

	if (length == segment->rows * sizeof(ItemPointerData))
		return;
	width = (length / groups - sizeof(BlockNumber)) / (TID_GROUP_ROWS / 8);
	segment_require(segment, width > 0 && width <= 32 && length == groups * TID_GROUP_BYTES(width),
	                "the segment's TIDs do not match its number of rows");
	segment->tid_width = (int) width;
}

Segment *
segment_open_with(View *view, const Run *run, const SegmentFooter *footer)
{
	Segment *segment = palloc0(sizeof(Segment));

	segment->view = view;
	segment->run = run;
	segment->rows = run->entry.rows;
	segment->memory = CurrentMemoryContext;
	for (int i = 0; i < SEGMENT_STREAMS; i++)
	{
		segment->streams[i].segment = segment;
		segment->streams[i].base = footer->streams[i].offset;
		segment->streams[i].length = footer->streams[i].length;
	}
	return segment;
}

Segment *
segment_open(View *view, const Run *run)
{
	uint64 end = run->entry.bytes - sizeof(SegmentFooter);
	SegmentFooter footer = {.streams = {{end, sizeof(SegmentFooter)}}};
	Segment *segment = segment_open_with(view, run, &footer);

	stream_read(&segment->streams[0], 0, sizeof(footer), &footer);
	stream_release(&segment->streams[0]);
	for (int i = 0; i < SEGMENT_STREAMS; i++)
	{
		Stream *stream = &segment->streams[i];

		stream->base = footer.streams[i].offset;
		stream->length = footer.streams[i].length;
		segment_require(segment, stream->base <= end && stream->length <= end - stream->base,
		                "a stream lies outside its segment");
	}
	find_tid_width(segment);
	return segment;
}

void
segment_release(Segment *segment)
{
	for (int i = 0; i < SEGMENT_STREAMS; i++)
		stream_release(&segment->streams[i]);
	for (uint32 i = 0; i < segment->kept_slots; i++)
		if (BufferIsValid(segment->kept[i].buffer))
			ReleaseBuffer(segment->kept[i].buffer);
	segment->kept_slots = 0;
}

void
segment_keep_pages(Segment *segment)
{
	uint32 share = Min(NBuffers / MaxBackends / 4, MAX_KEPT_PAGES);

	if (segment->kept_slots > 0 || share == 0 || segment->view->on_standby ||
	    RelationUsesLocalBuffers(segment->view->index))
		return;
	segment_release(segment);
	if (segment->kept == NULL)
		segment->kept = MemoryContextAlloc(segment->memory, MAX_KEPT_PAGES * sizeof(KeptPage));
	segment->kept_slots = pg_prevpower2_32(share);
	memset(segment->kept, 0, segment->kept_slots * sizeof(KeptPage));
}

/* NULL if another stream is on the page that would have to give way. */
static const char *
fetch_kept_page(Stream *stream, uint32 ordinal)
{
	Segment *segment = stream->segment;
	KeptPage *kept = &segment->kept[ordinal & (segment->kept_slots - 1)];

	if (!BufferIsValid(kept->buffer) || kept->ordinal != ordinal)
	{
		if (kept->streams > 0)
			return NULL;
		if (BufferIsValid(kept->buffer))
			ReleaseBuffer(kept->buffer);
		kept->buffer = InvalidBuffer;
		kept->buffer = view_pin_page(segment->view, segment->run, ordinal);
		kept->content = page_content(BufferGetPage(kept->buffer));
		kept->ordinal = ordinal;
	}
	kept->streams++;
	stream->kept = kept;
	return kept->content;
}

void
segment_corrupted(const Segment *segment, const char *broken)
{
	report_corruption(segment->view->index,
	                  segment->view->pages == NIL ? run_block(segment->run, segment->last_page)
	                                              : InvalidBlockNumber,
	                  broken);
}

static const char *
fetch_page(Stream *stream, uint32 ordinal)
{
	Segment *segment = stream->segment;

	stream_release(stream);
	segment->last_page = ordinal;
	if (segment->view->pages != NIL)
		return list_nth(segment->view->pages, (int) ordinal);
	if (segment->kept_slots > 0 && fetch_kept_page(stream, ordinal) != NULL)
		return stream->kept->content;
	if (!segment->view->on_standby)
	{
		stream->buffer = view_pin_page(segment->view, segment->run, ordinal);
		return page_content(BufferGetPage(stream->buffer));
	}
	if (stream->copy == NULL)
		stream->copy = MemoryContextAllocZero(segment->memory, PAGE_CAPACITY + STREAM_PADDING);
	view_copy_page(segment->view, segment->run, ordinal, stream->copy);
	return stream->copy;
}

void
stream_load(Stream *stream, uint64 offset)
{
	uint32 ordinal = (uint32) ((stream->base + offset) / PAGE_CAPACITY);
	uint64 page_start = (uint64) ordinal * PAGE_CAPACITY;
	uint64 start = Max(page_start, stream->base);

	segment_require(stream->segment, offset < stream->length, "an offset lies outside its stream");
	stream->window = fetch_page(stream, ordinal) + (start - page_start);
	stream->window_start = start - stream->base;
	stream->window_length = Min(page_start + PAGE_CAPACITY, stream->base + stream->length) - start;
}

void
stream_prefetch(const Stream *stream, uint64 offset, size_t length)
{
	const Segment *segment = stream->segment;
	uint64 place = stream->base + offset;

	if (offset < stream->length && segment->view->pages == NIL)
		recent_prefetch(segment->view->index,
		                run_block(segment->run, (uint32) (place / PAGE_CAPACITY)),
		                PAGE_CONTENT_START + place % PAGE_CAPACITY, length);
}

void
stream_read_across(Stream *stream, uint64 offset, size_t length, void *out)
{
	for (size_t done = 0; done < length;)
	{
		Slice window = stream_window(stream, offset + done);
		size_t part = Min(window.length, length - done);

		memcpy((char *) out + done, window.bytes, part);
		done += part;
	}
}

Slice
stream_slice_across(Stream *stream, uint64 offset, size_t length)
{
	static const char nothing[STREAM_PADDING];
	Slice window;

	segment_require(stream->segment, offset <= stream->length && length <= stream->length - offset,
	                "a range lies outside its stream");
	if (length == 0)
		return (Slice){nothing, 0};
	window = stream_window(stream, offset);
	if (length <= window.length)
		return (Slice){window.bytes, length};
	if (stream->joined.items == NULL)
		stream->joined.items = MemoryContextAlloc(stream->segment->memory, 0);
	vector_reserve(&stream->joined, length + STREAM_PADDING);
	memset(stream->joined.items + length, 0, STREAM_PADDING);
	stream_read_across(stream, offset, length, stream->joined.items);
	return (Slice){(const char *) stream->joined.items, length};
}

uint64
stream_varint_across(Stream *stream, uint64 *offset)
{
	uint64 value = 0;

	for (int shift = 0; shift < 64; shift += 7)
	{
		uint8 byte = (uint8) *stream_window(stream, (*offset)++).bytes;

		value |= (uint64) (byte & 0x7F) << shift;
		if (byte < 0x80)
			break;
	}
	return value;
}

bool
segment_dead_bit(Segment *segment, uint32 row)
{
	uint32 ordinal = pages_for(segment->run->entry.bytes) + row / ROWS_PER_DEAD_PAGE;
	uint32 bit = row % ROWS_PER_DEAD_PAGE;

	segment_require(segment, row < segment->rows, "a row number is too large");
	if (segment->dead_bits == NULL)
		segment->dead_bits = MemoryContextAllocZero(segment->memory, PAGE_CAPACITY);
	if (segment->dead_page != ordinal)
		view_copy_page(segment->view, segment->run, ordinal, (char *) segment->dead_bits);
	segment->dead_page = ordinal;
	return segment->dead_bits[bit / 8] >> bit % 8 & 1;
}

void
segment_clear_dead_rows(Segment *segment, uint64 *rows)
{
	for (uint32 first = 0; first < segment->rows && segment->run->entry.dead_rows > 0; first += 64)
		if (rows[first / 64] != 0)
		{
			segment_dead_bit(segment, first);
			rows[first / 64] &= ~load_le64(segment->dead_bits + first % ROWS_PER_DEAD_PAGE / 8);
		}
}
