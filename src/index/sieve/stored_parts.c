/*
 * stored_parts.c
 *	  Stores each row's parts and their lengths.
 */
#include "postgres.h"

#include "index/sieve/sieve.h"

#define FIELD_BITS 2

void
stored_parts_write(Spool *spool, const RowParts *row_parts)
{
	bool plain = row_parts->parts.count == 1 && row_parts->parts.items[0].field == FIELD_CONTENT;
	uint64 wide =
		plain ? (uint64) row_parts_length(row_parts) * 2 : spool_length(spool, LIST_PARTS) * 2 + 1;
	uint32 entry = (uint32) wide;

	if (wide > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many words to be indexed"));
	spool_append(spool, LIST_ROW_LENGTHS, &entry, sizeof(entry));
	if (plain)
		return;
	spool_append_varint(spool, LIST_PARTS, row_parts->parts.count);
	for (const Part *part = row_parts->parts.items;
	     part < row_parts->parts.items + row_parts->parts.count; part++)
		spool_append_varint(spool, LIST_PARTS,
		                    (uint64) (part->end - part->start) << FIELD_BITS | part->field);
}

void
stored_parts_read(Segment *segment, uint32 row, RowParts *row_parts)
{
	Stream *parts = &segment->streams[SIEVE_PARTS];
	uint32 entry = stream_uint32(&segment->streams[SIEVE_ROW_LENGTHS], row);
	uint64 at = entry / 2;

	row_parts_reset(row_parts);
	if (entry % 2 == 0)
	{
		row_parts_add(row_parts, FIELD_CONTENT, entry / 2);
		return;
	}
	for (uint64 left = stream_varint(parts, &at); left > 0; left--)
	{
		uint64 part = stream_varint(parts, &at);
		Field field = part % (1 << FIELD_BITS);

		segment_require(segment,
		                field < FIELD_COUNT &&
		                    part >> FIELD_BITS <= PG_UINT32_MAX - row_parts_length(row_parts),
		                "a row's parts are invalid");
		row_parts_add(row_parts, field, (uint32) (part >> FIELD_BITS));
	}
}
