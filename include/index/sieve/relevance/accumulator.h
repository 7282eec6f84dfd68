/*
 * accumulator.h
 *	  Adds up postings over a range of rows, into a bound on each row's rank.
 *
 * Each posting is scored by itself, which can only give more than scoring its group's sum. Nearness
 * is allowed for as well: see relevance_total() for what it can add.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_ACCUMULATOR_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_ACCUMULATOR_H

#include "index/sieve/relevance/candidates.h"
#include "index/sieve/relevance/relevance_plan.h"

/* A posting that has been added. A row's hits are chained by number, and 0 ends a chain. */
typedef struct Hit
{
	uint32 previous;
	float bound; /* for this hit and the earlier ones */
	uint32 posting;
	PackedCounts packed;
} Hit;

/*
 * Clearing this for each scan would take longer than most searches, so a backend has just one. A
 * row's head is the range's floor plus the number of its last hit, and later ranges have higher
 * floors.
 */
typedef struct AccumulatorRoom
{
	uint32 heads[MAX_RANGE_ROWS];
	uint32 highest_head;
	uint8 sizes[FIELD_COUNT][MAX_RANGE_ROWS];
} AccumulatorRoom;

typedef struct Accumulator
{
	const RelevancePlan *plan;
	SearchLists *lists;
	Segment *segment;
	AccumulatorRoom *room;
	uint32 title_group;       /* whose typed form is credited with the bonus for the title */
	bool postings_have_sizes; /* all of the search's do; a pool's have none */

	uint32 from; /* a multiple of 64 */
	uint32 to;
	uint32 floor;
	bool has_sizes;   /* otherwise a row is taken for the shortest, unless postings tell */
	bool notes_sizes; /* the room has that of the content of each row with a hit */
	float threshold;  /* a row whose bound passes this becomes a candidate */
	VECTOR(Hit) hits;
	Candidates candidates;
} Accumulator;

extern void accumulator_init(Accumulator *accumulator, const RelevancePlan *plan,
                             SearchLists *lists);

/* Starts on those rows, which are whole buckets of the short postings. */
extern void accumulator_start(Accumulator *accumulator, uint32 from, uint32 to, bool reads_sizes,
                              float threshold);

/*
 * The next two leave out the rows with no bit, if there are any bits; those count from the range's
 * start. This one returns the highest bound.
 */
extern float accumulator_add_short_postings(Accumulator *accumulator, const uint64 *wanted);

/* Adds only to the rows that have a hit already. */
extern void accumulator_follow_block(Accumulator *accumulator, const LongList *list,
                                     const Skip *skip, float frequency);

/*
 * No posting of the block has a higher frequency than the one given. One that is only in the
 * content is left out if it has no more than the least, and its row no hit.
 */
extern void accumulator_add_block(Accumulator *accumulator, const LongList *list, const Skip *skip,
                                  float frequency, const uint64 *wanted, float least_frequency);

/* The same for only the sorted candidates, of which so many lie in the block's range. */
extern void accumulator_complete_block(Accumulator *accumulator, const LongList *list,
                                       const Skip *skip, float frequency, const uint32 *rows,
                                       size_t count);

/* The row's last hit. Those with none have the one that ends all chains, whose bound is 0. */
static inline const Hit *
accumulator_last_hit(const Accumulator *accumulator, uint32 within)
{
	uint32 head = accumulator->room->heads[within];

	return &accumulator->hits.items[head > accumulator->floor ? head - accumulator->floor : 0];
}

#define foreach_hit(hit, accumulator, within) \
	for (const Hit *(hit) = accumulator_last_hit(accumulator, within); \
	     (hit) != (accumulator)->hits.items; (hit) = &(accumulator)->hits.items[(hit)->previous])

static inline const ShortPosting *
short_postings_from(const SearchLists *lists, uint32 row)
{
	uint32 size = 1U << lists->bucket_bits;

	return lists->short_postings + lists->bucket_starts[((uint64) row + size - 1) / size];
}

static inline const Source *
hit_source(const Accumulator *accumulator, const Hit *hit)
{
	return &accumulator->lists->sources.items[hit->posting >> INDEX_BITS];
}

static inline const TermWeight *
source_weight(const Accumulator *accumulator, const Source *source)
{
	return &accumulator->plan->weights[source->term][source->tier];
}

static inline uint8
accumulator_row_size(const Accumulator *accumulator, uint32 within, Field field)
{
	if (accumulator->segment->streams[SIEVE_SIZES + field].length == 0)
		return 0;
	return accumulator->has_sizes || (field == FIELD_CONTENT && accumulator->notes_sizes)
	           ? accumulator->room->sizes[field][within]
	           : segment_row_size(accumulator->segment, accumulator->from + within, field);
}

#endif
