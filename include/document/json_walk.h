/*
 * json_walk.h
 *	  Walks a jsonb value as Sieve sees it: object keys make the path, and arrays add no step.
 *
 * Nothing recurses, so any value that the server can store can be walked.
 */
#ifndef SIEVE_DOCUMENT_JSON_WALK_H
#define SIEVE_DOCUMENT_JSON_WALK_H

#include "utils/jsonb.h"

#include "text/charset.h"

typedef struct JsonWalk
{
	bool at_key;  /* or else at a scalar */
	uint32 depth; /* the keys on the path, counting this one */
	JsonbValue value;
	JsonbIterator *iterator;
} JsonWalk;

extern void json_walk_begin(JsonWalk *walk, Jsonb *json);
extern bool json_walk_next(JsonWalk *walk);

/* A key or string, in UTF-8. */
static inline Slice
json_string(const JsonbValue *value)
{
	return charset_to_utf8((Slice){value->val.string.val, value->val.string.len});
}

#endif
