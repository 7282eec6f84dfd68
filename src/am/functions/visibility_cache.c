/*
 * visibility_cache.c
 *	  Caches rows' visibility, and settles it a zone at a time where the table is all-visible.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/functions/visibility_cache.h"

StaticAssertDecl(ZONE_ROWS % 64 == 0, "a zone must be whole words of a bitmap");

VisibilityCache
visibility_cache_create(Segment *segment, Visibility *visibility)
{
	return (VisibilityCache){segment, visibility, palloc0(bitmap_bytes(segment->rows)),
	                         palloc0(bitmap_bytes(segment->rows))};
}

bool
visibility_cache_sees(VisibilityCache *cache, uint32 row)
{
	if (cache->visibility != NULL && !bitmap_has(cache->known, row))
	{
		if (segment_row_is_dead(cache->segment, row) || segment_row_is_null(cache->segment, row) ||
		    !visibility_sees(cache->visibility, segment_tid(cache->segment, row), false))
			bitmap_set(cache->hidden, row);
		bitmap_set(cache->known, row);
	}
	return !bitmap_has(cache->hidden, row);
}

static bool
zone_is_visible(VisibilityCache *cache, uint32 first, uint32 end)
{
	Segment *segment = cache->segment;

	for (uint32 row = first; row < end && segment->run->entry.dead_rows > 0; row++)
		if (segment_row_is_dead(segment, row))
			return false;
	/* With filter columns, a NULL is stored as an empty value, which must not count as one. */
	for (uint32 row = first; row < end && segment->streams[STREAM_FILTERS].length > 0; row++)
		if (segment_row_is_null(segment, row))
			return false;
	if (visibility_table_is_all_visible(cache->visibility) ||
	    visibility_zone_is_all_visible(cache->visibility, segment, first / ZONE_ROWS))
		return true;
	for (uint32 row = first; row < end; row++)
	{
		ItemPointerData tid = segment_tid(segment, row);

		if (!visibility_block_is_all_visible(cache->visibility, ItemPointerGetBlockNumber(&tid)))
			return false;
	}
	return true;
}

uint32
visibility_cache_survey(VisibilityCache *cache)
{
	uint32 in_doubt = 0;

	for (uint32 first = 0; first < cache->segment->rows; first += ZONE_ROWS)
	{
		uint32 rows = Min(ZONE_ROWS, cache->segment->rows - first);

		CHECK_FOR_INTERRUPTS();
		if (cache->visibility == NULL || zone_is_visible(cache, first, first + rows))
			memset(cache->known + first / 64, 0xFF, bitmap_bytes(rows));
		else
			in_doubt += rows;
	}
	return in_doubt;
}

uint32
visibility_cache_next_hidden(VisibilityCache *cache, uint32 row)
{
	while (row < cache->segment->rows)
	{
		CHECK_FOR_INTERRUPTS();
		if (cache->known[row / 64] == PG_UINT64_MAX && cache->hidden[row / 64] == 0)
			row = (row | 63) + 1;
		else if (visibility_cache_sees(cache, row))
			row++;
		else
			return row;
	}
	return cache->segment->rows;
}
