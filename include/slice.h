/*
 * slice.h
 *	  Strings as a pointer and a length.
 */
#ifndef SIEVE_SLICE_H
#define SIEVE_SLICE_H

#include "lib/stringinfo.h"

#include "vector.h"

/* Bytes that someone else owns, with no terminator. */
typedef struct Slice
{
	const char *bytes;
	size_t length;
} Slice;

#define LITERAL(string) ((Slice){string, sizeof(string) - 1})

/* Orders by bytes, with a prefix first. */
static inline int
slice_compare(Slice a, Slice b)
{
	int order = memcmp(a.bytes, b.bytes, Min(a.length, b.length));

	return order != 0 ? order : (a.length > b.length) - (a.length < b.length);
}

static inline Slice
slice_from(Slice slice, size_t offset)
{
	return (Slice){slice.bytes + offset, slice.length - offset};
}

static inline Slice
slice_copy(Slice slice)
{
	return (Slice){
		memcpy(palloc_extended(slice.length, MCXT_ALLOC_HUGE), slice.bytes, slice.length),
		slice.length};
}

static inline Slice
slice_concatenate(Slice a, Slice b)
{
	char *bytes = palloc(a.length + b.length);

	memcpy(bytes, a.bytes, a.length);
	memcpy(bytes + a.length, b.bytes, b.length);
	return (Slice){bytes, a.length + b.length};
}

static inline void
append_slice(StringInfo out, Slice slice)
{
	appendBinaryStringInfo(out, slice.bytes, (int) slice.length);
}

static inline bool
slice_equals(Slice a, Slice b)
{
	return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static inline bool
slice_starts_with(Slice slice, Slice prefix)
{
	return slice.length >= prefix.length && memcmp(slice.bytes, prefix.bytes, prefix.length) == 0;
}

static inline bool
slice_ends_with(Slice slice, Slice suffix)
{
	return slice.length >= suffix.length &&
	       memcmp(slice.bytes + slice.length - suffix.length, suffix.bytes, suffix.length) == 0;
}

/* What comes before a sign, or all. *rest moves past both. */
static inline Slice
slice_take_until(Slice *rest, char sign)
{
	const char *found = memchr(rest->bytes, sign, rest->length);
	Slice taken = {rest->bytes, found != NULL ? (size_t) (found - rest->bytes) : rest->length};

	*rest = slice_from(*rest, taken.length + (found != NULL));
	return taken;
}

static inline Slice
bytes_slice(const ByteVector *vector)
{
	return (Slice){(const char *) vector->items, vector->count};
}

#endif
