/*
 * jsonpath_keys.h
 *	  The keys that @? or @@ requires of a row.
 */
#ifndef SIEVE_INDEX_FUSE_JSONPATH_KEYS_H
#define SIEVE_INDEX_FUSE_JSONPATH_KEYS_H

#include "utils/jsonpath.h"

#include "index/fuse/required_keys.h"

extern RequiredKeys *keys_for_jsonpath(JsonPath *path, bool is_predicate);

#endif
