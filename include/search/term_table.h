/*
 * term_table.h
 *	  Term statistics under the keys that a search's text form has for them, in the order of adding.
 */
#ifndef SIEVE_SEARCH_TERM_TABLE_H
#define SIEVE_SEARCH_TERM_TABLE_H

#include "search/expansion.h"

typedef struct TermEntry
{
	Slice key;
	TermStatistics statistics;
} TermEntry;

typedef struct TermTable
{
	VECTOR(TermEntry) entries;
	word_table_hash *numbers;
} TermTable;

extern TermTable term_table_create(void);

/* The key has to last. If the table has it already, it keeps and returns those statistics. */
extern TermStatistics term_table_add(TermTable *table, Slice key, TermStatistics statistics);

/* The same, but it replaces them. */
extern void term_table_put(TermTable *table, Slice key, TermStatistics statistics);

/* Zeroes if it lacks the key. */
extern TermStatistics term_table_find(const TermTable *table, Slice key);

/*
 * "word" in any form and with its accents, "=exact-phrase", "+part" for its compounds and
 * "&two-parts" for those of one; each with a '*' if it is unfinished.
 */
extern Slice expansion_key(const Expansion *expansion);

#endif
