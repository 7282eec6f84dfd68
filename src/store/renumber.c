/*
 * renumber.c
 *	  Reads a segment's dead-row bitmap into a form that can be counted in.
 */
#include "postgres.h"

#include "store/renumber.h"

Renumbering
renumbering_create(Segment *segment, uint32 first)
{
	size_t words = ((size_t) segment->rows + 63) / 64;
	Renumbering renumbering = {palloc0(words * sizeof(uint64)), palloc(words * sizeof(uint32)), 0};

	for (uint32 row = 0; row < segment->rows; row++)
	{
		if (row % 64 == 0)
			renumbering.firsts[row / 64] = first + renumbering.live_rows;
		if (!segment_row_is_dead(segment, row))
		{
			bitmap_set(renumbering.live, row);
			renumbering.live_rows++;
		}
	}
	return renumbering;
}
