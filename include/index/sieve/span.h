/*
 * span.h
 *	  Adds up postings over a span of rows, into a bound on each row's rank.
 *
 * Each posting is scored by itself, which can only give more than scoring its group's sum. Nearness
 * is allowed for as well: see relevance_total() for what it can add.
 */
#ifndef SIEVE_INDEX_SIEVE_SPAN_H
#define SIEVE_INDEX_SIEVE_SPAN_H

#include "index/sieve/candidates.h"
#include "index/sieve/relevance_plan.h"

/* A posting that has been added. A row's hits are chained by number, and 0 ends a chain. */
typedef struct Hit
{
	uint32 previous;
	float bound; /* for this hit and the earlier ones */
	uint32 posting;
	Tally tally;
} Hit;

/*
 * Clearing this for each scan would take longer than most searches, so a backend has just one. A
 * row's head is the span's floor plus the number of its last hit, and later spans have higher
 * floors.
 */
typedef struct SpanRoom
{
	uint32 heads[MAX_SPAN_ROWS];
	uint32 highest_head;
	uint8 sizes[FIELD_COUNT][MAX_SPAN_ROWS];
} SpanRoom;

typedef struct Span
{
	const RelevancePlan *plan;
	SearchLists *lists;
	Segment *segment;
	SpanRoom *room;
	uint32 title_group; /* whose typed form is credited with the bonus for the title */

	uint32 from; /* a multiple of 64 */
	uint32 to;
	uint32 floor;
	bool has_sizes;  /* otherwise a row is taken for the shortest, unless postings tell */
	float threshold; /* a row whose bound passes this becomes a candidate */
	VECTOR(Hit) hits;
	Candidates candidates;
} Span;

extern void span_init(Span *span, const RelevancePlan *plan, SearchLists *lists);

/* Starts on those rows, which are whole buckets of the short postings. */
extern void span_start(Span *span, uint32 from, uint32 to, bool reads_sizes, float threshold);

/*
 * The next two leave out the rows with no bit, if there are any bits; those count from the span's
 * start. This one returns the highest bound.
 */
extern float span_add_short_postings(Span *span, const uint64 *wanted);

/* Adds only to the rows that have a hit already. */
extern void span_follow_block(Span *span, const LongList *list, const Skip *skip, float frequency);

/* No posting of the block has a higher frequency than the one given. */
extern void span_add_block(Span *span, const LongList *list, const Skip *skip, float frequency,
                           const uint64 *wanted);

/* The same for only the sorted candidates, of which so many lie in the block's range. */
extern void span_complete_block(Span *span, const LongList *list, const Skip *skip, float frequency,
                                const uint32 *rows, size_t count);

/* The row's last hit. Those with none have the one that ends all chains, whose bound is 0. */
static inline const Hit *
span_last_hit(const Span *span, uint32 within)
{
	uint32 head = span->room->heads[within];

	return &span->hits.items[head > span->floor ? head - span->floor : 0];
}

#define foreach_hit(hit, span, within) \
	for (const Hit *(hit) = span_last_hit(span, within); (hit) != (span)->hits.items; \
	     (hit) = &(span)->hits.items[(hit)->previous])

static inline const ShortPosting *
short_postings_from(const SearchLists *lists, uint32 row)
{
	uint32 size = 1U << lists->bucket_bits;

	return lists->short_postings + lists->bucket_starts[((uint64) row + size - 1) / size];
}

static inline const Source *
hit_source(const Span *span, const Hit *hit)
{
	return &span->lists->sources.items[hit->posting >> INDEX_BITS];
}

static inline const Worth *
source_worth(const Span *span, const Source *source)
{
	return &span->plan->worths[source->term][source->tier];
}

static inline uint8
span_row_size(const Span *span, uint32 within, Field field)
{
	if (span->segment->streams[SIEVE_SIZES + field].length == 0)
		return 0;
	return span->has_sizes ? span->room->sizes[field][within]
	                       : segment_row_size(span->segment, span->from + within, field);
}

#endif
