/*
 * target.h
 *	  Opens the index that an SQL function was given, if the caller may use it.
 */
#ifndef SIEVE_AM_TARGET_H
#define SIEVE_AM_TARGET_H

#include "access/tableam.h"
#include "nodes/pg_list.h"

#include "am/format.h"
#include "am/visibility.h"

typedef enum Purpose
{
	PURPOSE_READ,  /* needs SELECT on what is indexed, and no row-level security */
	PURPOSE_CHANGE /* needs ownership */
} Purpose;

/* An index that has storage: the one named, or one of its partitions. */
typedef struct Leaf
{
	Relation table;
	Relation index;
	Visibility *visibility; /* while it is being read */
} Leaf;

typedef struct Target
{
	const Format *format;
	char *name;
	List *leaves;
} Target;

/* Says which indexes a function takes. */
typedef struct Requirement
{
	bool (*is_met)(const Format *format); /* NULL for any of Sieve's */
	const char *kinds;
} Requirement;

extern const Requirement any_sieve_index;

/* Locks are kept to the end of the transaction. */
extern Target *target_open(Oid index, Purpose purpose, const Requirement *requirement);
extern void target_close(Target *target);

#endif
