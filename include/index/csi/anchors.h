/*
 * anchors.h
 *	  The keys of a chunk, and of a pattern.
 *
 * Both are folded to key text (fold.h). At each offset of that there are up to three keys:
 *
 * - an anchor, which is the next anchor_length bytes;
 * - a short anchor, one byte less, for patterns that are too short for an anchor;
 * - a pair: the anchor and another one a gap further on. The first anchor's hash picks one of
 *   eight slots, and there is a pair only if that slot has a gap. So each gap is sampled one
 *   time in eight, and a pattern picks the same pairs as the text that holds it.
 *
 * A short word is inside too many others for its anchors to tell much. So in the text as it was
 * written, each run of up to MAX_KEYED_WORD ASCII letters, digits and underscores is a key too.
 */
#ifndef SIEVE_INDEX_CSI_ANCHORS_H
#define SIEVE_INDEX_CSI_ANCHORS_H

#include "index/csi/layout.h"
#include "store/segment.h"

/* Key text is read and written a word at a time, so its buffers need this much to spare. */
#define KEY_PADDING 16
#define KEYS_PER_BYTE 3
#define MAX_KEYED_WORD 4

/* No character has more key bytes than this many times its own. */
#define MAX_KEY_GROWTH (FOLD_MAX_KEY_BYTES / 3)
#define MAX_CHUNK_KEY_BYTES \
	((CHUNK_BYTES + UTF8_MAX_BYTES) * MAX_KEY_GROWTH + CSI_WINDOW + FOLD_MAX_KEY_BYTES)

typedef struct ChunkKeys
{
	size_t own_length; /* from the characters that start in the chunk */
	size_t length;     /* with those that follow in the same row, up to a window's worth */
	unsigned traits;   /* of all those characters */
	char bytes[MAX_CHUNK_KEY_BYTES + KEY_PADDING];
	uint16 offsets[MAX_CHUNK_KEY_BYTES + KEY_PADDING]; /* in the chunk, for each own byte */
} ChunkKeys;

extern void anchors_fold_chunk(Stream *text, uint32 chunk, KeyKind kind, ChunkKeys *keys);

/* The bucket of each key in a key text. Short anchors are left out if asked and not needed. */
extern size_t anchors_list_buckets(const CsiHeader *header, const char *key, size_t length,
                                   bool always_short, uint32 *buckets);

/* The bucket of each short word that starts in a chunk. There are at most CHUNK_BYTES. */
extern size_t anchors_list_words(const CsiHeader *header, Stream *text, uint32 chunk,
                                 uint32 *buckets);

/* False if it is no such word. */
extern bool anchors_word_bucket(const CsiHeader *header, Slice word, uint32 *bucket);

#endif
