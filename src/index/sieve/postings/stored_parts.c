/*
 * stored_parts.c
 *	  Writes and reads SIEVE_ROW_LENGTHS and SIEVE_PARTS.
 */
#include "postgres.h"

#include "index/sieve/layout.h"
#include "index/sieve/postings/stored_parts.h"
#include "text/word_table.h"

#define FIELD_MASK 3
#define HAS_NAME 4
#define FLAG_BITS 3

/* Further names are written again for each row that has them. */
#define MAX_SHARED_NAMES 1024

enum
{
	LIST_ROW_LENGTHS,
	LIST_PARTS,
	LIST_COUNT
};

struct PartsWriter
{
	Spool *spool;
	word_table_hash *names; /* with their offsets */
	Uint32Vector offsets;   /* of the names of the row in hand */
	uint32 entry_bits;      /* of all the entries together */
};

PartsWriter *
stored_parts_begin(size_t memory)
{
	PartsWriter *parts = palloc0(sizeof(PartsWriter));

	parts->spool = spool_create(LIST_COUNT, memory);
	parts->names = word_table_create(CurrentMemoryContext, 8, NULL);
	vector_init(&parts->offsets);
	return parts;
}

static uint32
write_name(PartsWriter *parts, Slice name)
{
	const TableWord *known = word_table_lookup(parts->names, name);
	uint32 offset = (uint32) spool_length(parts->spool, LIST_PARTS);
	bool found;

	if (known != NULL)
		return known->number;
	spool_append_varint(parts->spool, LIST_PARTS, name.length);
	spool_append(parts->spool, LIST_PARTS, name.bytes, name.length);
	if (parts->names->members < MAX_SHARED_NAMES)
	{
		name.bytes =
			memcpy(MemoryContextAlloc(parts->names->ctx, name.length), name.bytes, name.length);
		word_table_insert(parts->names, name, &found)->number = offset;
	}
	return offset;
}

static void
write_entry(PartsWriter *parts, uint64 wide)
{
	uint32 entry = (uint32) wide;

	if (wide > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many words to be indexed"));
	parts->entry_bits |= entry;
	spool_append(parts->spool, LIST_ROW_LENGTHS, &entry, sizeof(entry));
}

void
stored_parts_write(PartsWriter *parts, const RowParts *row_parts)
{
	const Part *first = row_parts->parts.items;
	const Part *end = first + row_parts->parts.count;
	const uint32 *offset;

	if (end == first + 1 && first->field == FIELD_CONTENT && first->path.length == 0)
	{
		write_entry(parts, (uint64) first->end * 2);
		return;
	}
	parts->offsets.count = 0;
	for (const Part *part = first; part < end; part++)
		if (part->path.length > 0)
			*vector_add(&parts->offsets) = write_name(parts, part->path);
	write_entry(parts, spool_length(parts->spool, LIST_PARTS) * 2 + 1);
	spool_append_varint(parts->spool, LIST_PARTS, row_parts->parts.count);
	offset = parts->offsets.items;
	for (const Part *part = first; part < end; part++)
	{
		spool_append_varint(parts->spool, LIST_PARTS,
		                    (uint64) (part->end - part->start) << FLAG_BITS |
		                        (part->path.length > 0 ? HAS_NAME : 0) | part->field);
		if (part->path.length > 0)
			spool_append_varint(parts->spool, LIST_PARTS, *offset++);
	}
}

/* A block of the spool has a multiple of eight entries, unless it is the last. */
static void
write_entries(PartsWriter *parts, Writer *writer)
{
	int width = bit_width(parts->entry_bits);
	Slice block;

	writer_start_stream(writer, SIEVE_ROW_LENGTHS);
	for (size_t i = 0; (block = spool_block(parts->spool, LIST_ROW_LENGTHS, i)).length > 0; i++)
		for (size_t at = 0; at < block.length; at += 8 * sizeof(uint32))
		{
			uint32 entries[8] = {0};
			uint8 packed[sizeof(entries) + sizeof(uint64)];

			memcpy(entries, block.bytes + at, Min(sizeof(entries), block.length - at));
			bits_pack(entries, 8, width, packed);
			writer_append(writer, packed, width);
		}
}

static uint32
read_entry(Segment *segment, uint32 row)
{
	Stream *entries = &segment->streams[SIEVE_ROW_LENGTHS];
	uint64 width = entries->length / (((uint64) segment->rows + 7) / 8);

	segment_require(segment, width <= 32, "the rows' lengths are invalid");
	return stream_packed(entries, row, (int) width);
}

void
stored_parts_finish(PartsWriter *parts, Writer *writer)
{
	write_entries(parts, writer);
	spool_write_stream(parts->spool, LIST_PARTS, writer, SIEVE_PARTS);
	spool_free(parts->spool);
}

/* Returns its length. */
static size_t
read_name(Stream *parts, uint64 offset, ByteVector *names)
{
	uint64 length = stream_varint(parts, &offset);
	Slice name = stream_slice(parts, offset, length);

	bytes_append(names, name.bytes, name.length);
	return name.length;
}

void
stored_parts_read(Segment *segment, uint32 row, RowParts *row_parts, ByteVector *names)
{
	Stream *parts = &segment->streams[SIEVE_PARTS];
	uint32 entry = read_entry(segment, row);
	uint64 at = entry / 2;

	row_parts_reset(row_parts);
	if (entry % 2 == 0)
	{
		row_parts_add(row_parts, FIELD_CONTENT, entry / 2);
		return;
	}
	names->count = 0;
	for (uint64 left = stream_varint(parts, &at); left > 0; left--)
	{
		uint64 part = stream_varint(parts, &at);

		segment_require(segment,
		                (part & FIELD_MASK) < FIELD_COUNT &&
		                    part >> FLAG_BITS <= PG_UINT32_MAX - row_parts_length(row_parts),
		                "a row's parts are invalid");
		row_parts_add(row_parts, part & FIELD_MASK, (uint32) (part >> FLAG_BITS));
		if (part & HAS_NAME)
			vector_last(&row_parts->parts)->path.length =
				read_name(parts, stream_varint(parts, &at), names);
	}

	/* The vector has stopped moving now. */
	for (size_t i = 0, offset = 0; offset < names->count;
	     offset += row_parts->parts.items[i++].path.length)
		row_parts->parts.items[i].path.bytes = (const char *) names->items + offset;
}
