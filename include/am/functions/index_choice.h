/*
 * index_choice.h
 *	  Finds the index that a function is to read, given an index or its table.
 *
 * The choice is made under the table's lock, from one snapshot of the catalog. A concurrent REINDEX
 * or DROP waits for that lock before it stops maintaining an index. So an index that was valid when
 * it was chosen stays whole to the end of the transaction, whatever its flags say later.
 */
#ifndef SIEVE_AM_FUNCTIONS_INDEX_CHOICE_H
#define SIEVE_AM_FUNCTIONS_INDEX_CHOICE_H

#include "storage/lockdefs.h"

#include "am/format.h"

/* Says which indexes a function takes. */
typedef struct Requirement
{
	/* NULL for a function that is about the index itself, of any kind, and not about the rows. */
	bool (*is_met)(const Format *format);
	const char *kinds;
} Requirement;

typedef struct IndexRequest
{
	Oid relation;            /* a table or an index */
	const char *column_name; /* or NULL */
	const Requirement *requirement;
	LOCKMODE mode;
	bool takes_any_rows; /* so it does not matter which a partial index has */
	bool is_stored;      /* in a view or the like, and so can have been dropped long ago */
} IndexRequest;

typedef struct IndexChoice
{
	Oid table;     /* locked */
	List *indexes; /* the OIDs of those that will do, the best first; not locked */
} IndexChoice;

/* Raises an error if there is none, or if there are some that differ in what they search. */
extern IndexChoice index_choose(const IndexRequest *request);

#endif
