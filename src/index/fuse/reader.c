/*
 * reader.c
 *	  Reads a fuse segment's groups, filters and scopes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/fuse/fuse.h"

FuseHeader
fuse_read_header(Segment *segment)
{
	FuseHeader header;

	stream_read(&segment->streams[FUSE_HEADER], 0, sizeof(header), &header);
	return header;
}

bool
fuse_read_group(Segment *segment, uint32 number, FuseGroup *group)
{
	uint64 length = segment->streams[FUSE_FILTERS].length;

	if ((uint64) number * sizeof(FuseGroup) >= segment->streams[FUSE_GROUPS].length)
		return false;
	stream_read(&segment->streams[FUSE_GROUPS], (uint64) number * sizeof(FuseGroup),
	            sizeof(FuseGroup), group);
	segment_require(
		segment,
		group->rows > 0 && group->rows <= MAX_GROUP_ROWS && group->parameters.starts > 0 &&
			group->parameters.segment_bits <= FUSE_MAX_SEGMENT_BITS && group->offset <= length &&
			fuse_slots(group->parameters) + sizeof(uint32) <=
				(length - group->offset) / group->rows,
		"a group of filters is invalid");
	return true;
}

uint32
fuse_group_row(Segment *segment, const FuseGroup *group, uint32 member)
{
	uint32 row;

	stream_read(&segment->streams[FUSE_FILTERS],
	            group->offset + fuse_slots(group->parameters) * group->rows + member * sizeof(row),
	            sizeof(row), &row);
	segment_require(segment, row < segment->rows, "a filter belongs to no row");
	return row;
}

void
fuse_visit_filters(Segment *segment, FilterVisitor visit, void *state)
{
	ByteVector sliced;
	ByteVector filter;
	FuseGroup group;

	vector_init(&sliced);
	vector_init(&filter);
	for (uint32 number = 0; fuse_read_group(segment, number, &group); number++)
	{
		size_t slots = fuse_slots(group.parameters);
		const uint8 *in = vector_reserve(&sliced, slots * group.rows);
		uint8 *out = vector_reserve(&filter, slots);

		stream_read(&segment->streams[FUSE_FILTERS], group.offset, slots * group.rows,
		            sliced.items);
		for (uint32 member = 0; member < group.rows; member++)
		{
			CHECK_FOR_INTERRUPTS();
			for (size_t slot = 0; slot < slots; slot++)
				out[slot] = in[slot * group.rows + member];
			visit(state, fuse_group_row(segment, &group, member), group.parameters, out);
		}
	}
}

LaneSet
fuse_lanes_under(Segment *segment, const FuseHeader *header, uint64 scope)
{
	Stream *entries = &segment->streams[FUSE_SCOPES];
	uint64 count = entries->length / sizeof(uint32);
	uint64 low = 0;
	LaneSet lanes = {0};

	if (scope == 0 || !header->lists_scopes)
		return header->lanes;
	for (uint64 high = count; low < high;)
		if (stream_uint32(entries, (low + high) / 2) < scope_entry(scope, 0))
			low = (low + high) / 2 + 1;
		else
			high = (low + high) / 2;
	for (; low < count && stream_uint32(entries, low) <= scope_entry(scope, LANES - 1); low++)
		bitmap_set(lanes.words, (uint8) stream_uint32(entries, low));
	return lanes;
}
