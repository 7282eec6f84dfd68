/*
 * row_filter.h
 *	  Makes the filter of one value.
 */
#ifndef SIEVE_INDEX_FUSE_ROW_FILTER_H
#define SIEVE_INDEX_FUSE_ROW_FILTER_H

#include "utils/rel.h"

#include "index/fuse/keys.h"

typedef struct FilterMaker
{
	/* The last value's filter. */
	FuseParameters parameters;
	ByteVector slots;

	/* Added to by every value, with repeats. */
	LaneSet lanes;
	Uint32Vector scopes;

	/* Private. */
	bool is_json;
	uint32 min_ngram_length;
	WordReader words;
	VECTOR(JsonPlace) places;
	VECTOR(uint64) keys;
	VECTOR(uint64) table; /* the same keys, hashed; a power of two long, with 0 for a free place */
	ByteVector scratch;
} FilterMaker;

extern FilterMaker *filter_maker_create(Relation index);
extern void filter_make(FilterMaker *maker, const struct varlena *value);

#endif
