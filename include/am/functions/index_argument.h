/*
 * index_argument.h
 *	  Opens the index that an SQL function was given, if the caller may use it.
 */
#ifndef SIEVE_AM_FUNCTIONS_INDEX_ARGUMENT_H
#define SIEVE_AM_FUNCTIONS_INDEX_ARGUMENT_H

#include "access/tableam.h"
#include "nodes/pg_list.h"

#include "am/format.h"
#include "am/scan/visibility.h"

typedef enum IndexAccess
{
	ACCESS_READ,       /* needs SELECT on what is indexed, and no row-level security */
	ACCESS_STATISTICS, /* the same, but an index can share those despite row-level security */
	ACCESS_CHANGE      /* needs ownership */
} IndexAccess;

/* An index that has storage: the one named, or one of its partitions. */
typedef struct Leaf
{
	Relation table;
	Relation index;
	Visibility *visibility; /* while it is being read */
} Leaf;

typedef struct IndexArgument
{
	const Format *format;
	char *name;
	List *leaves;
} IndexArgument;

/* Says which indexes a function takes. */
typedef struct Requirement
{
	bool (*is_met)(const Format *format); /* NULL for any of Sieve's */
	const char *kinds;
} Requirement;

extern const Requirement any_sieve_index;

/* Locks are kept to the end of the transaction. */
extern IndexArgument *index_argument_open(Oid index, IndexAccess access,
                                          const Requirement *requirement);
extern void index_argument_close(IndexArgument *argument);

#endif
