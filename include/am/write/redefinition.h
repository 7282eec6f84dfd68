/*
 * redefinition.h
 *	  Keeps ALTER COLUMN TYPE from turning a filter into the column that an index searches.
 */
#ifndef SIEVE_AM_WRITE_REDEFINITION_H
#define SIEVE_AM_WRITE_REDEFINITION_H

#include "utils/rel.h"

/*
 * Raises an error if this statement has dropped an index on the same columns that searched a later
 * one.
 */
extern void check_searched_column_is_kept(Relation index);

#endif
