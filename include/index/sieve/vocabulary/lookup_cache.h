/*
 * lookup_cache.h
 *	  What a session's searches have found in the vocabularies of segments.
 *
 * A scan needs what sieve_search() has just looked up, and people search for the same words again.
 * Entries go by a segment's file and id, and by the digest of its words and their positions,
 * since a truncation can use those again. So nothing has to be invalidated.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_LOOKUP_CACHE_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_LOOKUP_CACHE_H

#include "index/sieve/vocabulary/vocabulary.h"

#define DEFAULT_LOOKUP_CACHE_SIZE 4096

/* The setting sieve.lookup_cache_size, in kB. */
extern int lookup_cache_size;

typedef enum LookupKind
{
	LOOKUP_TERM,
	LOOKUP_PARTS,
	LOOKUP_NEAR,
	LOOKUP_PHRASE
} LookupKind;

/* What was looked up, but for its letters. It is hashed as bytes. */
typedef struct Lookup
{
	const Language *language;
	uint8 kind;
	uint8 edits;
	uint8 first_byte;
	uint8 reach;
	uint32 rows; /* that a word needs, or that a phrase is tried on */
} Lookup;

/* Counts that many bytes, which are kept elsewhere, against the setting. */
extern void lookup_cache_leave_room(size_t bytes);

extern void lookup_cache_put(const Vocabulary *vocabulary, Lookup lookup, Slice letters,
                             Slice result);

/* It comes before each put. The result lasts until the cache is next used. */
extern bool lookup_cache_get(const Vocabulary *vocabulary, Lookup lookup, Slice letters,
                             Slice *result);

#endif
