/*
 * name_table.h
 *	  A hash table for the names that a page defines, with a number for each.
 *
 * Whoever writes the page chooses the names, and there can be millions. So unlike the server's
 * tables it has a random secret, and can be interrupted while it grows.
 */
#ifndef SIEVE_MARKUP_NAME_TABLE_H
#define SIEVE_MARKUP_NAME_TABLE_H

#include "slice.h"

typedef struct NameTable
{
	uint32 count;

	/* Private. */
	StringInfoData entries;
	uint32 *buckets; /* each has the offset of its first entry, or 0 */
	uint32 bucket_count;
	uint64 secret[17];
} NameTable;

extern void name_table_init(NameTable *table);

/* The name's number, or NULL. The pointer lasts until a name is added. */
extern uint32 *name_table_find(const NameTable *table, Slice name);

/* Copies a name that is not there yet. Its number is 0. */
extern void name_table_add(NameTable *table, Slice name);

#endif
