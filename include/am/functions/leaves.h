/*
 * leaves.h
 *	  Opens the indexes that hold a partitioned index's rows: all of them, or a sample.
 */
#ifndef SIEVE_AM_FUNCTIONS_LEAVES_H
#define SIEVE_AM_FUNCTIONS_LEAVES_H

#include "am/scan/visibility.h"

/* An index that has storage: the one named, or one of its partitions. */
typedef struct Leaf
{
	Relation table;
	Relation index;
	Visibility *visibility; /* while it is being read */
} Leaf;

typedef struct Leaves
{
	LOCKMODE mode;
	int limit; /* on their number; 0 for none */
	List *items;
	bool is_sample; /* the limit has left some out */
} Leaves;

/* Adds those of a valid index, whose table is locked. Locks last as long as the transaction. */
extern void leaves_open(Leaves *leaves, Oid table, Oid index);
extern void leaves_close(Leaves *leaves);

#endif
