/*
 * vocabulary.h
 *	  A segment's words: writing all the streams that describe them, and finding a term's.
 */
#ifndef SIEVE_INDEX_SIEVE_VOCABULARY_H
#define SIEVE_INDEX_SIEVE_VOCABULARY_H

#include "index/sieve/radix.h"
#include "match/term.h"

/* The streams from SIEVE_SPELLINGS through SIEVE_SLABS, each as the spool's list of that number. */
typedef struct VocabularyWriter
{
	Spool *spool;
	RadixWriter *tree;
	ByteVector slab;
	uint32 slab_start;
	SieveHeader header;
} VocabularyWriter;

extern void vocabulary_writer_init(VocabularyWriter *writer, size_t memory);

/* Words come in order. */
extern void vocabulary_add(VocabularyWriter *writer, Slice word, uint32 postings, uint32 rows);
extern void vocabulary_finish(VocabularyWriter *writer);

typedef struct Vocabulary
{
	Segment *segment;
	SieveHeader header;
	Branch root;
} Vocabulary;

typedef struct Word
{
	Slice spelling; /* until the next word is read */
	uint32 postings;
} Word;

typedef struct Expansion
{
	uint32 number;
	uint32 postings;
	Tier tier;
} Expansion;

typedef VECTOR(Expansion) ExpansionVector;

extern Vocabulary vocabulary_open(Segment *segment);
extern Word vocabulary_word(const Vocabulary *vocabulary, uint32 number);

/* Lists, in order, every word that matches the term at that tier or a stricter one. */
extern void vocabulary_expand(const Vocabulary *vocabulary, const Term *term, Tier loosest,
                              ExpansionVector *expansions);

/*
 * Appends the numbers of the words that have the literal anywhere but at their start, and maybe
 * more.
 */
extern void vocabulary_find_inside(const Vocabulary *vocabulary, Slice literal,
                                   Uint32Vector *numbers);

#endif
