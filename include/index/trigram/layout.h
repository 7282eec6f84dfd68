/*
 * layout.h
 *	  The streams of a segment of a sieve index whose operator class is sieve_trgm_ops.
 *
 * A trigram is the number, below 2^24, that pg_trgm's support function gives for it.
 */
#ifndef SIEVE_INDEX_TRIGRAM_LAYOUT_H
#define SIEVE_INDEX_TRIGRAM_LAYOUT_H

#define TRIGRAM_KIND 5
#define TRIGRAM_VERSION 1

#define TRIGRAM_BITS 24

enum
{
	TRIGRAM_POSTINGS = 1, /* the rows of each trigram, as in kernel/intset.h */
	TRIGRAM_DICTIONARY,   /* a TrigramEntry for each, ascending */

	/* How many distinct trigrams each row has: all as uint8, or all as uint32. A NULL has none. */
	TRIGRAM_SIZES
};

typedef struct TrigramEntry
{
	uint32 trigram;
	uint32 end; /* of its postings, which start where those of the entry before it end */
} TrigramEntry;

StaticAssertDecl(sizeof(TrigramEntry) == 8, "this layout is stored on disk");

#endif
