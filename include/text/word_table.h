/*
 * word_table.h
 *	  A hash table from strings, which it does not copy, to numbers.
 */
#ifndef SIEVE_TEXT_WORD_TABLE_H
#define SIEVE_TEXT_WORD_TABLE_H

#include "kernel/hash.h"
#include "text/charset.h"

typedef struct TableWord
{
	Slice word;
	uint32 number;
	uint32 hash;
	char status;
} TableWord;

#define SH_PREFIX word_table
#define SH_ELEMENT_TYPE TableWord
#define SH_KEY_TYPE Slice
#define SH_KEY word
#define SH_HASH_KEY(table, key) ((uint32) XXH3_64bits((key).bytes, (key).length))
#define SH_EQUAL(table, a, b) slice_equals(a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) ((entry)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

#endif
