/*
 * vocabulary.h
 *	  A segment's keys: writing the streams that describe them, and finding a term's.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_VOCABULARY_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_VOCABULARY_H

#include "index/sieve/vocabulary/infixes.h"
#include "index/sieve/vocabulary/piece_pairs.h"
#include "index/sieve/vocabulary/radix.h"
#include "kernel/hash.h"
#include "match/term.h"

/* SIEVE_INFIXES and SIEVE_TREE, each as the spool's list of that number. */
typedef struct VocabularyWriter
{
	Spool *spool;
	RadixWriter *tree;
	InfixWriter infixes;
	PairWriter *pairs;
	SieveHeader header;
} VocabularyWriter;

extern void vocabulary_writer_init(VocabularyWriter *writer, size_t memory);

/* Keys come in order. One with no rows is left out. */
extern void vocabulary_add(VocabularyWriter *writer, Slice key, Postings postings);
extern void vocabulary_finish(VocabularyWriter *writer);

/* Takes each key's postings in order. */
static inline void
digest_posting(VocabularyWriter *writer, Posting posting)
{
	uint64 digest = writer->header.digest;

	for (uint32 i = 0; i < posting.count; i++)
	{
		digest = (digest ^ ((uint64) posting.row << 32 | posting.positions[i])) * XXH_PRIME64_1;
		digest ^= digest >> 29;
	}
	writer->header.digest = digest;
}

typedef struct MatchingKey
{
	uint32 number;
	Postings postings;
	Tier tier;
} MatchingKey;

typedef VECTOR(MatchingKey) MatchingKeys;

typedef struct Vocabulary
{
	Segment *segment;
	SieveHeader header;
	RadixNode root; /* with a copy of its table */

	/* Working space, which any of the functions below may use. */
	RadixCursor cursor;
	Uint32Vector numbers;
	ByteVector key;
	MatchingKeys spellings;
} Vocabulary;

extern Vocabulary *vocabulary_open(Segment *segment);

static inline RadixCursor *
vocabulary_start_cursor(Vocabulary *vocabulary, Slice prefix)
{
	radix_cursor_start(&vocabulary->cursor, &vocabulary->root, prefix);
	return &vocabulary->cursor;
}

/* Lists the keys of a folded word. */
extern void vocabulary_find_spellings(Vocabulary *vocabulary, Slice word, MatchingKeys *keys);

/* The rows of all those. A row counts for each spelling that it has. */
extern double vocabulary_count(Vocabulary *vocabulary, Slice word);

/* Appends what radix_find_near() finds for the term's letters. */
extern void vocabulary_find_near(Vocabulary *vocabulary, const Term *term, int edits,
                                 uint32 min_rows, uint8 first_byte, Uint32Vector *numbers);

/* The folded word of a key. It lasts until the vocabulary is next used. */
extern Slice vocabulary_word(Vocabulary *vocabulary, uint32 number);

/* Lists the postings of all that matches the term at that tier or a stricter one, each once. */
extern void vocabulary_expand(Vocabulary *vocabulary, const Term *term, Tier loosest,
                              MatchingKeys *keys);

/*
 * The same at every tier, for a caller that can do without positions. True if a pool stands for the
 * term's completions.
 */
extern bool vocabulary_expand_pooled(Vocabulary *vocabulary, const Term *term, MatchingKeys *keys);

#endif
