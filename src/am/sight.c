/*
 * sight.c
 *	  Caches rows' visibility, and settles it a zone at a time where the table is all-visible.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/sight.h"

StaticAssertDecl(ZONE_ROWS % 64 == 0, "a zone must be whole words of a bitmap");

Sight
sight_create(Segment *segment, Visibility *visibility)
{
	return (Sight){segment, visibility, palloc0(bitmap_bytes(segment->rows)),
	               palloc0(bitmap_bytes(segment->rows))};
}

bool
sight_sees(Sight *sight, uint32 row)
{
	if (sight->visibility != NULL && !bitmap_has(sight->known, row))
	{
		if (segment_row_is_dead(sight->segment, row) ||
		    !visibility_sees(sight->visibility, segment_tid(sight->segment, row), false))
			bitmap_set(sight->hidden, row);
		bitmap_set(sight->known, row);
	}
	return !bitmap_has(sight->hidden, row);
}

static bool
zone_is_visible(Sight *sight, uint32 first, uint32 end)
{
	Segment *segment = sight->segment;
	Zone zone;

	for (uint32 row = first; row < end && segment->run->entry.dead_rows > 0; row++)
		if (segment_row_is_dead(segment, row))
			return false;
	if (visibility_vouches_for_all(sight->visibility))
		return true;
	stream_read(&segment->streams[STREAM_ZONES], first / ZONE_ROWS * sizeof(Zone), sizeof(Zone),
	            &zone);

	/* Rows that were put in free space can lie far apart, with other rows' blocks between them. */
	if (zone.last_block - zone.first_block >= ZONE_ROWS)
	{
		for (uint32 row = first; row < end; row++)
		{
			ItemPointerData tid = segment_tid(segment, row);

			if (!visibility_vouches(sight->visibility, ItemPointerGetBlockNumber(&tid)))
				return false;
		}
		return true;
	}
	for (uint32 i = 0; i <= zone.last_block - zone.first_block; i++)
		if (!visibility_vouches(sight->visibility, zone.first_block + i))
			return false;
	return true;
}

uint32
sight_survey(Sight *sight)
{
	uint32 in_doubt = 0;

	for (uint32 first = 0; first < sight->segment->rows; first += ZONE_ROWS)
	{
		uint32 rows = Min(ZONE_ROWS, sight->segment->rows - first);

		CHECK_FOR_INTERRUPTS();
		if (sight->visibility == NULL || zone_is_visible(sight, first, first + rows))
			memset(sight->known + first / 64, 0xFF, bitmap_bytes(rows));
		else
			in_doubt += rows;
	}
	return in_doubt;
}

uint32
sight_next_hidden(Sight *sight, uint32 row)
{
	while (row < sight->segment->rows)
	{
		CHECK_FOR_INTERRUPTS();
		if (sight->known[row / 64] == PG_UINT64_MAX && sight->hidden[row / 64] == 0)
			row = (row | 63) + 1;
		else if (sight_sees(sight, row))
			row++;
		else
			return row;
	}
	return sight->segment->rows;
}
