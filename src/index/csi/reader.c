/*
 * reader.c
 *	  Opens a csi segment, and finds sets in it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/csi/reader.h"
#include "kernel/intset.h"

static bool
header_is_sound(const CsiHeader *header)
{
	for (int i = 0; i < CSI_MAX_GAPS; i++)
		if (header->gaps[i] > CSI_MAX_GAP)
			return false;
	return header->anchor_length >= CSI_MIN_ANCHOR && header->anchor_length <= CSI_MAX_ANCHOR &&
	       header->bucket_bits >= CSI_MIN_BUCKET_BITS &&
	       header->bucket_bits <= CSI_MAX_BUCKET_BITS && header->gap_count <= CSI_MAX_GAPS;
}

Reader *
reader_open(Segment *segment)
{
	Reader *reader = palloc0(sizeof(Reader));

	reader->segment = segment;
	reader->text = &segment->streams[TEXTS_BYTES];
	reader->chunks = chunks_for(reader->text->length);
	reader->set_words = ((size_t) reader->chunks + 63) / 64;
	reader->set_budget = (size_t) work_mem * 1024;
	stream_read(&segment->streams[CSI_HEADER], 0, sizeof(CsiHeader), &reader->header);
	segment_require(segment, header_is_sound(&reader->header), "the segment's header is invalid");
	segment_require(segment,
	                reader->text->length > segment->rows && reader->text->length <= PG_INT32_MAX,
	                "the segment's text has an impossible size");
	return reader;
}

Span
reader_set_span(Reader *reader, uint32 number)
{
	Span span;

	stream_read(&reader->segment->streams[CSI_BUCKETS], (uint64) number * sizeof(uint32),
	            sizeof(span), &span);
	segment_require(reader->segment, span.start <= span.end,
	                "the buckets' offsets are out of order");
	return span;
}

void
reader_decode_set(Reader *reader, Span span, uint64 *bitmap)
{
	Slice set =
		stream_slice(&reader->segment->streams[CSI_POSTINGS], span.start, span.end - span.start);

	segment_require(reader->segment,
	                intset_decode((const uint8 *) set.bytes, set.length, reader->chunks, bitmap),
	                "a set of chunks is invalid");
}

const uint64 *
reader_trait_set(Reader *reader, Trait trait)
{
	if (!reader->trait_is_read[trait])
	{
		Span span = reader_set_span(reader, (1U << reader->header.bucket_bits) + trait);

		if (span.start < span.end)
		{
			reader->trait_sets[trait] = palloc0(reader->set_words * sizeof(uint64));
			reader_decode_set(reader, span, reader->trait_sets[trait]);
		}
		reader->trait_is_read[trait] = true;
	}
	return reader->trait_sets[trait];
}
