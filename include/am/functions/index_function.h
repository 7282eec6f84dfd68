/*
 * index_function.h
 *	  Runs an SQL function whose first argument is an index or its table.
 */
#ifndef SIEVE_AM_FUNCTIONS_INDEX_FUNCTION_H
#define SIEVE_AM_FUNCTIONS_INDEX_FUNCTION_H

#include "fmgr.h"

#include "am/functions/index_choice.h"
#include "am/functions/leaves.h"

typedef enum IndexAccess
{
	ACCESS_READ, /* needs SELECT on what is indexed, and no row-level security */

	/* The same, but an index can share those despite row-level security. A sample will do. */
	ACCESS_STATISTICS,
	ACCESS_CHECK, /* as ACCESS_READ, of each index that the arguments could mean */
	ACCESS_CHANGE /* needs ownership, and also takes each of them */
} IndexAccess;

typedef struct IndexArgument
{
	Relation index; /* the best one, which can be partitioned */
	const Format *format;
	Leaves leaves;
} IndexArgument;

typedef struct IndexFunction
{
	const Requirement *requirement;
	IndexAccess access;
	int column_argument; /* the position of column_name, in the signatures that have it */

	/* On a standby it can be called again, when the rows that it has returned have been dropped. */
	Datum (*compute)(FunctionCallInfo fcinfo, IndexArgument *argument);
} IndexFunction;

extern const Requirement any_sieve_index;

/*
 * Opens the index if the caller may use it, and keeps its locks to the end of the transaction. A
 * function that returns a set has called InitMaterializedSRF().
 */
extern Datum index_function_call(FunctionCallInfo fcinfo, IndexFunction function);

#endif
