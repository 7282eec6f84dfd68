/*
 * required_keys.h
 *	  What a row's filter has to hold for a condition to be possible. NULL requires nothing.
 */
#ifndef SIEVE_INDEX_FUSE_REQUIRED_KEYS_H
#define SIEVE_INDEX_FUSE_REQUIRED_KEYS_H

#include "nodes/pg_list.h"

#include "index/fuse/keys.h"

typedef enum RequiredKeysKind
{
	REQUIRE_KEYS, /* all of them, in the lane that is being tried; the first say the most */
	REQUIRE_ALL,
	REQUIRE_ANY,
	REQUIRE_IN_SCOPE /* its child, in any lane of a scope */
} RequiredKeysKind;

typedef struct RequiredKeys
{
	RequiredKeysKind kind;
	VECTOR(uint64) keys;
	bool is_number; /* so its one key has a second */
	List *children;
	uint64 scope;
	LaneSet lanes; /* the scope's, in the segment in hand */
} RequiredKeys;

extern RequiredKeys *required_keys_create(RequiredKeysKind kind, List *children);
extern RequiredKeys *require_key(uint64 key);
extern RequiredKeys *require_both(RequiredKeys *a, RequiredKeys *b);
extern RequiredKeys *require_any(List *children);
extern RequiredKeys *require_scalar(JsonPlace place, const JsonbValue *scalar);

#endif
