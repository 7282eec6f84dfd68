/*
 * keys.h
 *	  The keys in a row's filter. Values and queries both get theirs from here.
 */
#ifndef SIEVE_INDEX_FUSE_KEYS_H
#define SIEVE_INDEX_FUSE_KEYS_H

#include "document/json_walk.h"
#include "index/fuse/layout.h"
#include "text/tokenizer.h"

/* Keys below this depth do not change a path's scope. */
#define MAX_SCOPE_DEPTH 8

typedef struct JsonPlace
{
	uint64 path;  /* a hash of its keys */
	uint64 scope; /* the same, but for keys that look like ids or lie too deep */
	uint32 depth;
} JsonPlace;

#define JSON_ROOT ((JsonPlace){0, 0, 0})

extern JsonPlace place_under(JsonPlace parent, Slice key);

static inline uint8
place_lane(JsonPlace place)
{
	return (uint8) place.scope;
}

extern uint64 key_for_existence(JsonPlace place);
extern uint64 key_for_scalar(JsonPlace place, const JsonbValue *scalar);
extern uint64 key_for_string(JsonPlace place, Slice string);

/* A number has no words to back up its key, so it gets a second one. */
static inline uint64
key_seconding(uint64 key)
{
	return ~key;
}

/* The keys of text. key_in_lane() makes them keys of a filter. */
extern uint64 key_for_word(Slice word);

#define KEY_SHORT_STRING 1 /* there is a string that was given no trigrams */
#define KEY_UNKNOWN_CASE 2 /* there is a character with TRAIT_UNKNOWN */

static inline uint64
key_in_lane(uint64 key, uint8 lane)
{
	return key ^ lane * UINT64CONST(0x9E3779B97F4A7C15);
}

/*
 * Trigrams are of key text (fold.h), within runs of word characters. So those of a word, of a
 * fragment of one, or of a literal in a LIKE or ILIKE pattern are all among the text's own.
 */
typedef struct TrigramReader
{
	const char *at;
	const char *end;
	const char *key; /* what is left of the last character's key bytes */
	int key_left;
	uint32 window;
	unsigned traits;
} TrigramReader;

extern void trigram_reader_start(TrigramReader *reader, Slice text);
extern bool trigram_reader_next(TrigramReader *reader, uint64 *key);

#endif
