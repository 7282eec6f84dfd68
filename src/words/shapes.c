/*
 * shapes.c
 *	  Stores each row's parts and their lengths.
 */
#include "postgres.h"

#include "words/words.h"

#define FIELD_BITS 2

void
shapes_write(Spool *spool, const Shape *shape)
{
	bool plain = shape->parts.count == 1 && shape->parts.items[0].field == FIELD_CONTENT;
	uint64 wide =
		plain ? (uint64) shape_length(shape) * 2 : spool_length(spool, LIST_PARTS) * 2 + 1;
	uint32 entry = (uint32) wide;

	if (wide > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many words to be indexed"));
	spool_append(spool, LIST_SHAPES, &entry, sizeof(entry));
	if (plain)
		return;
	spool_append_varint(spool, LIST_PARTS, shape->parts.count);
	for (const Part *part = shape->parts.items; part < shape->parts.items + shape->parts.count;
	     part++)
		spool_append_varint(spool, LIST_PARTS,
		                    (uint64) (part->end - part->start) << FIELD_BITS | part->field);
}

void
shapes_read(Segment *segment, uint32 row, Shape *shape)
{
	Stream *parts = &segment->streams[WORDS_PARTS];
	uint32 entry = stream_uint32(&segment->streams[WORDS_SHAPES], row);
	uint64 at = entry / 2;

	shape_reset(shape);
	if (entry % 2 == 0)
	{
		shape_add_part(shape, FIELD_CONTENT, entry / 2);
		return;
	}
	for (uint64 left = stream_varint(parts, &at); left > 0; left--)
	{
		uint64 part = stream_varint(parts, &at);
		Field field = part % (1 << FIELD_BITS);

		segment_require(segment,
		                field < FIELD_COUNT &&
		                    part >> FIELD_BITS <= PG_UINT32_MAX - shape_length(shape),
		                "a row's parts are invalid");
		shape_add_part(shape, field, (uint32) (part >> FIELD_BITS));
	}
}
