/*
 * reader.c
 *	  Reads the trigrams of a value, and the postings of a segment.
 */
#include "postgres.h"

#include "access/genam.h"

#include "am/columns.h"
#include "index/trigram/trigram.h"
#include "kernel/intset.h"

FmgrInfo *
trigram_support(Relation index, SupportFunction number)
{
	return index_getprocinfo(index, (AttrNumber) (columns_searched(index) + 1), number);
}

/* Their order in pg_trgm depends on whether char is signed. */
Uint32Vector
trigrams_of(Relation index, const struct varlena *value)
{
	int32 count = 0;
	Datum given = FunctionCall2(trigram_support(index, SUPPORT_TRIGRAMS), PointerGetDatum(value),
	                            PointerGetDatum(&count));
	Uint32Vector trigrams = {palloc(count * sizeof(uint32)), count, count};

	for (int i = 0; i < count; i++)
		trigrams.items[i] =
			DatumGetUInt32(((Datum *) DatumGetPointer(given))[i]) % (1 << TRIGRAM_BITS);
	uint32s_sort_unique(&trigrams);
	return trigrams;
}

uint32
trigram_entry_count(const Segment *segment)
{
	return (uint32) (segment->streams[TRIGRAM_DICTIONARY].length / sizeof(TrigramEntry));
}

static TrigramEntry
read_entry(Segment *segment, uint32 number)
{
	TrigramEntry entry;

	stream_read(&segment->streams[TRIGRAM_DICTIONARY], (uint64) number * sizeof(entry),
	            sizeof(entry), &entry);
	return entry;
}

uint32
trigram_of_entry(Segment *segment, uint32 entry)
{
	return read_entry(segment, entry).trigram;
}

PostingsPlace
trigram_locate(Segment *segment, uint32 entry)
{
	uint32 start = entry > 0 ? read_entry(segment, entry - 1).end : 0;
	uint32 end = read_entry(segment, entry).end;

	segment_require(segment, start < end && end - start <= intset_max_bytes(segment->rows),
	                "a trigram's postings have an impossible length");
	return (PostingsPlace){start, end - start};
}

const uint8 *
trigram_postings(Segment *segment, PostingsPlace place)
{
	return (const uint8 *) stream_slice(&segment->streams[TRIGRAM_POSTINGS], place.start,
	                                    place.length)
	    .bytes;
}

uint32
trigram_list_rows(Segment *segment, uint32 entry, uint32 *rows)
{
	PostingsPlace place = trigram_locate(segment, entry);
	int64 count = intset_list(trigram_postings(segment, place), place.length, segment->rows, rows);

	segment_require(segment, count > 0, "a trigram's postings are invalid");
	return (uint32) count;
}
