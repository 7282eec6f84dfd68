/*
 * need.h
 *	  What a row's filter has to hold for a condition to be possible. NULL needs nothing.
 */
#ifndef SIEVE_FUSE_NEED_H
#define SIEVE_FUSE_NEED_H

#include "utils/jsonpath.h"

#include "am/format.h"
#include "fuse/keys.h"

typedef enum NeedKind
{
	NEED_KEYS, /* all of them, in the lane that is being tried; the first say the most */
	NEED_ALL,
	NEED_ANY,
	NEED_IN_SCOPE /* its child, in any lane of a scope */
} NeedKind;

typedef struct Need
{
	NeedKind kind;
	VECTOR(uint64) keys;
	bool is_number; /* so its one key may have a second */
	List *children;
	uint64 scope;
	LaneSet lanes; /* the scope's, in the segment in hand */
} Need;

/* What the index has. */
typedef struct Indexed
{
	bool is_json;
	bool spares_short_strings;
} Indexed;

extern Need *need_key(uint64 key);
extern Need *need_both(Need *a, Need *b);
extern Need *need_any(List *children);
extern Need *need_scalar(JsonPlace place, const JsonbValue *scalar);

extern Need *need_for_condition(Indexed indexed, Strategy strategy, Oid collation, Datum argument);
extern Need *need_for_jsonpath(JsonPath *path, bool is_predicate);

#endif
