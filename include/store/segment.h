/*
 * segment.h
 *	  Reads a segment's streams as plain byte ranges, with every access bounds-checked.
 *
 * Each stream keeps one page at hand. A pointer into a stream lasts until that stream is next
 * read, or the segment is released. STREAM_PADDING more bytes can be read past any window or
 * slice, so that a decoder can load whole words.
 */
#ifndef SIEVE_STORE_SEGMENT_H
#define SIEVE_STORE_SEGMENT_H

#include "kernel/bitmap.h"
#include "kernel/bytes.h"
#include "slice.h"
#include "store/view.h"

#define STREAM_PADDING sizeof(PageStamp)

typedef struct Segment Segment;

/* A page that stays pinned after its streams have moved on. */
typedef struct KeptPage
{
	const char *content;
	uint32 ordinal;
	Buffer buffer;
	int streams; /* that are on it */
} KeptPage;

typedef struct Stream
{
	/* The part of the stream that lies on the page at hand. */
	const char *window;
	uint64 window_start;
	uint64 window_length;

	uint64 length;
	uint64 base; /* where it starts in the segment */
	Segment *segment;
	Buffer buffer;
	KeptPage *kept; /* instead of a pin of its own; or NULL */
	char *copy;
	ByteVector joined; /* for slices that cross pages; items is NULL until needed */
} Stream;

struct Segment
{
	View *view;
	const Run *run;
	uint32 rows;
	int tid_width;    /* 0 if the TIDs are not packed */
	uint32 last_page; /* the ordinal most recently read, for error reports */
	MemoryContext memory;
	Stream streams[SEGMENT_STREAMS];
	uint8 *dead_bits;
	uint32 dead_page;  /* which page of them that is */
	KeptPage *kept;    /* by ordinal, modulo their number */
	uint32 kept_slots; /* 0 unless pages are being kept */
};

extern Segment *segment_open(View *view, const Run *run);

/* For a segment that is still being written, and whose footer is not on its pages yet. Its TIDs are
 * plain. */
extern Segment *segment_open_with(View *view, const Run *run, const SegmentFooter *footer);

/* Drops the segment's pins. It can still be read afterwards, and then needs releasing again. */
extern void segment_release(Segment *segment);

/*
 * For a burst of reads that go back and forth: until the segment is released, it keeps this
 * backend's fair share of pages pinned. That must not be long, nor for more than a few segments.
 */
extern void segment_keep_pages(Segment *segment);

extern void segment_corrupted(const Segment *segment, const char *broken) __attribute__((noreturn));

static inline void
segment_require(const Segment *segment, bool holds, const char *broken)
{
	if (unlikely(!holds))
		segment_corrupted(segment, broken);
}

extern void stream_load(Stream *stream, uint64 offset);

/* A hint that the stream will soon be read there. It goes no further than one page. */
extern void stream_prefetch(const Stream *stream, uint64 offset, size_t length);
extern void stream_read_across(Stream *stream, uint64 offset, size_t length, void *out);
extern Slice stream_slice_across(Stream *stream, uint64 offset, size_t length);

/* From an offset to the end of its page or of the stream: at least one byte. */
static inline Slice
stream_window(Stream *stream, uint64 offset)
{
	if (unlikely(offset - stream->window_start >= stream->window_length))
		stream_load(stream, offset);
	offset -= stream->window_start;
	return (Slice){stream->window + offset, stream->window_length - offset};
}

static inline bool
stream_has_at_hand(const Stream *stream, uint64 offset, size_t length)
{
	uint64 within = offset - stream->window_start;

	return within < stream->window_length && length <= stream->window_length - within;
}

static inline void
stream_read(Stream *stream, uint64 offset, size_t length, void *out)
{
	if (likely(stream_has_at_hand(stream, offset, length)))
		memcpy(out, stream->window + (offset - stream->window_start), length);
	else
		stream_read_across(stream, offset, length, out);
}

/* Copies only if the range crosses pages. */
static inline Slice
stream_slice(Stream *stream, uint64 offset, size_t length)
{
	if (likely(stream_has_at_hand(stream, offset, length)))
		return (Slice){stream->window + (offset - stream->window_start), length};
	return stream_slice_across(stream, offset, length);
}

/* An element of a stream that is an array. */
static inline uint32
stream_uint32(Stream *stream, uint64 number)
{
	uint32 value;

	stream_read(stream, number * sizeof(value), sizeof(value), &value);
	return value;
}

/* A number of up to 32 bits, in a stream that bits_pack() wrote. */
static inline uint32
stream_packed(Stream *stream, uint64 number, int width)
{
	uint64 bit = number * width;

	return bits_unpack(
		(const uint8 *) stream_slice(stream, bit / 8, (bit % 8 + width + 7) / 8).bytes, bit % 8,
		width);
}

extern uint64 stream_varint_across(Stream *stream, uint64 *offset);

/* Reads a varint and moves the offset past it. */
static inline uint64
stream_varint(Stream *stream, uint64 *offset)
{
	const uint8 *start;
	const uint8 *at;
	uint64 value;

	if (unlikely(!stream_has_at_hand(stream, *offset, VARINT_MAX_BYTES)))
		return stream_varint_across(stream, offset);
	at = start = (const uint8 *) stream->window + (*offset - stream->window_start);
	varint_get(&at, at + VARINT_MAX_BYTES, &value);
	*offset += at - start;
	return value;
}

/* With its TID_IS_NULL flag. */
static inline ItemPointerData
segment_stored_tid(Segment *segment, uint32 row)
{
	Stream *tids = &segment->streams[STREAM_TIDS];
	int width = segment->tid_width;
	ItemPointerData tid;
	const uint8 *group;
	BlockNumber block;
	uint32 packed;

	if (width == 0)
	{
		stream_read(tids, (uint64) row * sizeof(tid), sizeof(tid), &tid);
		return tid;
	}
	group = (const uint8 *) stream_slice(tids, row / TID_GROUP_ROWS * TID_GROUP_BYTES(width),
	                                     TID_GROUP_BYTES(width))
	            .bytes;
	memcpy(&block, group, sizeof(block));
	packed = bits_unpack(group + sizeof(block), (uint64) (row % TID_GROUP_ROWS) * width, width);
	BlockIdSet(&tid.ip_blkid, block + (packed >> (TID_OFFSET_BITS + 1)));
	tid.ip_posid = (packed >> 1) % (1U << TID_OFFSET_BITS) | (packed % 2 != 0 ? TID_IS_NULL : 0);
	return tid;
}

static inline ItemPointerData
segment_tid(Segment *segment, uint32 row)
{
	ItemPointerData tid = segment_stored_tid(segment, row);

	tid.ip_posid &= ~TID_IS_NULL;
	segment_require(segment, tid_is_possible(tid), "a row's TID is invalid");
	return tid;
}

static inline bool
segment_row_is_null(Segment *segment, uint32 row)
{
	return (segment_stored_tid(segment, row).ip_posid & TID_IS_NULL) != 0;
}

extern bool segment_dead_bit(Segment *segment, uint32 row);

static inline bool
segment_row_is_dead(Segment *segment, uint32 row)
{
	return segment->run->entry.dead_rows > 0 && segment_dead_bit(segment, row);
}

/* Takes a bit for each row. */
extern void segment_clear_dead_rows(Segment *segment, uint64 *rows);

#endif
