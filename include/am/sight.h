/*
 * sight.h
 *	  Which rows of one segment a snapshot sees, each worked out once and only when asked.
 */
#ifndef SIEVE_AM_SIGHT_H
#define SIEVE_AM_SIGHT_H

#include "am/visibility.h"
#include "store/segment.h"

typedef struct Sight
{
	Segment *segment;
	Visibility *visibility; /* NULL if the segment was made of visible rows */
	uint64 *known;          /* a bit for each row */
	uint64 *hidden;
} Sight;

extern Sight sight_create(Segment *segment, Visibility *visibility);
extern bool sight_sees(Sight *sight, uint32 row);

/* Lets the visibility map settle what it can, and returns how many rows it leaves in doubt. */
extern uint32 sight_survey(Sight *sight);

/* After a survey: the first hidden row from one on, or else the number of rows. */
extern uint32 sight_next_hidden(Sight *sight, uint32 from);

#endif
