/*
 * vocabulary.h
 *	  A segment's keys: writing the streams that describe them, and finding a term's.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_VOCABULARY_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_VOCABULARY_H

#include "index/sieve/vocabulary/infixes.h"
#include "index/sieve/vocabulary/radix.h"
#include "match/term.h"

/* SIEVE_INFIXES and SIEVE_TREE, each as the spool's list of that number. */
typedef struct VocabularyWriter
{
	Spool *spool;
	RadixWriter *tree;
	InfixWriter infixes;
	SieveHeader header;
} VocabularyWriter;

extern void vocabulary_writer_init(VocabularyWriter *writer, size_t memory);

/* Keys come in order. One with no rows is left out. */
extern void vocabulary_add(VocabularyWriter *writer, Slice key, Postings postings);
extern void vocabulary_finish(VocabularyWriter *writer);

typedef struct Vocabulary
{
	Segment *segment;
	SieveHeader header;
	RadixNode root; /* with a copy of its table */

	/* Working space, which any of the functions below may use. */
	RadixCursor cursor;
	Uint32Vector numbers;
	ByteVector key;
} Vocabulary;

typedef struct MatchingKey
{
	uint32 number; /* of a word; 0 for the exact one, and for a piece's postings */
	Postings postings;
	Tier tier;
} MatchingKey;

typedef VECTOR(MatchingKey) MatchingKeys;

extern Vocabulary *vocabulary_open(Segment *segment);

static inline Postings
vocabulary_find(const Vocabulary *vocabulary, Slice key)
{
	return radix_find_key(vocabulary->segment, &vocabulary->root, key);
}

/* Appends what radix_find_near() finds for the term's letters. */
extern void vocabulary_find_near(Vocabulary *vocabulary, const Term *term, int edits,
                                 uint32 min_rows, uint8 first_byte, Uint32Vector *numbers);

/* It lasts until the vocabulary is next used. */
extern Slice vocabulary_spelling(Vocabulary *vocabulary, uint32 number);

/* Lists the postings of all that matches the term at that tier or a stricter one, each once. */
extern void vocabulary_expand(Vocabulary *vocabulary, const Term *term, Tier loosest,
                              MatchingKeys *keys);

#endif
