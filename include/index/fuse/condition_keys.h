/*
 * condition_keys.h
 *	  The keys that a condition requires of a row.
 */
#ifndef SIEVE_INDEX_FUSE_CONDITION_KEYS_H
#define SIEVE_INDEX_FUSE_CONDITION_KEYS_H

#include "am/format.h"
#include "index/fuse/required_keys.h"

/* What the index has. */
typedef struct Indexed
{
	bool is_json;
	bool spares_short_strings;
} Indexed;

extern RequiredKeys *keys_for_condition(Indexed indexed, Strategy strategy, Oid collation,
                                        Datum argument);

#endif
