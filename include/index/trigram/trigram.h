/*
 * trigram.h
 *	  The parts of the format that serves pg_trgm's measures of likeness.
 *
 * It knows pg_trgm only by the support functions of its operator class, and by the names of its
 * three thresholds.
 */
#ifndef SIEVE_INDEX_TRIGRAM_TRIGRAM_H
#define SIEVE_INDEX_TRIGRAM_TRIGRAM_H

#include "am/format.h"
#include "index/trigram/layout.h"

typedef struct PostingsPlace
{
	uint32 start;
	uint32 length;
} PostingsPlace;

extern const Format trigram_format;
extern const BuildMethods trigram_build_methods;
extern const SearchMethods trigram_search_methods;
extern const OrderMethods trigram_order_methods;
extern const InspectMethods trigram_inspect_methods;

extern FmgrInfo *trigram_support(Relation index, SupportFunction number);

/* The distinct ones, ascending. */
extern Uint32Vector trigrams_of(Relation index, const struct varlena *value);

extern uint32 trigram_entry_count(const Segment *segment);
extern uint32 trigram_of_entry(Segment *segment, uint32 entry);
extern PostingsPlace trigram_locate(Segment *segment, uint32 entry);
extern const uint8 *trigram_postings(Segment *segment, PostingsPlace place);

/* Needs room for all the segment's rows. Returns how many it has listed. */
extern uint32 trigram_list_rows(Segment *segment, uint32 entry, uint32 *rows);

static inline uint32
trigram_row_size(Segment *segment, uint32 row)
{
	Stream *sizes = &segment->streams[TRIGRAM_SIZES];

	return sizes->length == segment->rows ? *(const uint8 *) stream_window(sizes, row).bytes
	                                      : stream_uint32(sizes, row);
}

#endif
