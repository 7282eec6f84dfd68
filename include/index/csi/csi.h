/*
 * csi.h
 *	  The parts of the csi format.
 */
#ifndef SIEVE_INDEX_CSI_CSI_H
#define SIEVE_INDEX_CSI_CSI_H

#include "am/format.h"
#include "index/csi/layout.h"

extern const BuildMethods csi_build_methods;
extern const SearchMethods csi_search_methods;
extern const SubstringMethods csi_substring_methods;
extern const InspectMethods csi_inspect_methods;

extern bytea *csi_options(Datum options, bool validate);

/* Settles a new segment's header from the index's options and its text's byte counts. */
extern void csi_choose_header(Relation index, const uint32 byte_counts[256], uint64 text_bytes,
                              CsiHeader *header);

/* Is given the set of each bucket in turn, and then of each Trait. */
typedef void (*PostingSink)(void *state, Slice set);

/* Computes the postings of a text. */
extern void csi_invert(Stream *text, const CsiHeader *header, size_t memory, PostingSink sink,
                       void *state);

#endif
