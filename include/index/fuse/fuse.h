/*
 * fuse.h
 *	  The parts of the fuse format.
 */
#ifndef SIEVE_INDEX_FUSE_FUSE_H
#define SIEVE_INDEX_FUSE_FUSE_H

#include "am/format.h"
#include "index/fuse/layout.h"

extern const BuildMethods fuse_build_methods;
extern const SearchMethods fuse_search_methods;
extern const InspectMethods fuse_inspect_methods;

extern bytea *fuse_options(Datum options, bool validate);
extern uint32 fuse_choose_setting(Relation index);
extern bool fuse_is_on_json(Relation index);
extern uint32 fuse_min_ngram_length(Relation index);

extern FuseHeader fuse_read_header(Segment *segment);

/* False past the last group. */
extern bool fuse_read_group(Segment *segment, uint32 number, FuseGroup *group);
extern uint32 fuse_group_row(Segment *segment, const FuseGroup *group, uint32 member);

typedef void (*FilterVisitor)(void *state, uint32 row, FuseParameters parameters,
                              const uint8 *slots);

/* Gives the visitor each row's filter in one piece, in no particular order. */
extern void fuse_visit_filters(Segment *segment, FilterVisitor visit, void *state);

/* The lanes of the text at or under a scope; 0 is the whole document. */
extern LaneSet fuse_lanes_under(Segment *segment, const FuseHeader *header, uint64 scope);

#endif
